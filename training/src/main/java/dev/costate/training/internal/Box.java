package dev.costate.training.internal;

import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameter;
import dev.costate.ode.Parameters;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.ParameterLayout;
import java.util.Arrays;
import java.util.List;

/** The bounds on each parameter. A frozen one has both at its value. */
public final class Box {
    private final double[] lower;
    private final double[] upper;

    Box(double[] lower, double[] upper) {
        this.lower = lower;
        this.upper = upper;
    }

    /**
     * The model's bounds.
     *
     * @throws ModelException if the start lies outside them, or nothing is free to move
     */
    public static Box of(Model model, Parameters start) {
        ParameterLayout layout = Definition.of(model).layout();
        double[] lower = layout.valuesOf(start);
        double[] upper = lower.clone();
        for (String name : layout.names()) {
            ParameterLayout.Entry entry = layout.entry(name);
            if (!entry.frozen()) {
                Arrays.fill(lower, entry.offset(), entry.offset() + entry.size(), Double.NEGATIVE_INFINITY);
                Arrays.fill(upper, entry.offset(), entry.offset() + entry.size(), Double.POSITIVE_INFINITY);
            }
        }
        for (Parameter declared : model.scalarParameters()) {
            if (!declared.frozen()) {
                Parameter checked = Parameter.of(declared.name(), start.get(declared.name()))
                        .within(declared.lower(), declared.upper());
                lower[layout.entry(checked.name()).offset()] = checked.lower();
                upper[layout.entry(checked.name()).offset()] = checked.upper();
            }
        }
        if (Arrays.equals(lower, upper)) {
            throw new ModelException("model '" + model.name()
                    + "' has nothing to train: it has no parameter or network that is free to change");
        }
        return new Box(lower, upper);
    }

    /** The same box, with all but the named parameters held at these values. */
    public Box only(Model model, List<String> free, double[] values) {
        var held = new Box(values.clone(), values.clone());
        for (String name : free) {
            int index = Definition.of(model).layout().entry(name).offset();
            held.lower[index] = lower[index];
            held.upper[index] = upper[index];
        }
        return held;
    }

    public int size() {
        return lower.length;
    }

    /** The point a step along a direction, clipped to the box. A bound that the step just reaches is met exactly. */
    double[] move(double[] x, double step, double[] direction) {
        double[] moved = new double[x.length];
        for (int i = 0; i < x.length; i++) {
            double bound = direction[i] > 0 ? upper[i] : lower[i];
            moved[i] = step >= stepToBound(x, direction, i)
                    ? bound
                    : Math.max(lower[i], Math.min(upper[i], x[i] + step * direction[i]));
        }
        return moved;
    }

    /** The longest step that stays in the box. */
    double longestStep(double[] x, double[] direction) {
        double longest = Double.POSITIVE_INFINITY;
        for (int i = 0; i < x.length; i++) {
            longest = Math.min(longest, stepToBound(x, direction, i));
        }
        return longest;
    }

    /** Whether moving element i the way of this sign would leave the box at once. */
    boolean blocks(double[] x, int i, double sign) {
        return (sign <= 0 && x[i] <= lower[i]) || (sign >= 0 && x[i] >= upper[i]);
    }

    private double stepToBound(double[] x, double[] direction, int i) {
        return direction[i] == 0
                ? Double.POSITIVE_INFINITY
                : ((direction[i] > 0 ? upper[i] : lower[i]) - x[i]) / direction[i];
    }

    /** The nearest point within the bounds. */
    public double[] nearest(double[] x) {
        return move(x, 0, new double[x.length]);
    }
}
