package dev.costate.training.internal.optimise;

import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameter;
import dev.costate.ode.Parameters;
import java.util.Arrays;

/** The bounds on each parameter. A frozen one has both at its value. */
public final class ParameterBounds {
    private final double[] lower;
    private final double[] upper;
    private final double[] start;

    private ParameterBounds(double[] lower, double[] upper, double[] start) {
        this.start = start;
        this.lower = lower;
        this.upper = upper;
    }

    /**
     * The model's bounds.
     *
     * @throws ModelException if the start lies outside them, or nothing is free to move
     */
    public static ParameterBounds of(Model model, Parameters start) {
        Parameters own = Parameters.of(model, start);
        for (Parameter declared : model.scalarParameters()) {
            if (!declared.frozen()) {
                // A declaration refuses a value outside its bounds, by name.
                Parameter.of(declared.name(), own.get(declared.name())).within(declared.lower(), declared.upper());
            }
        }
        double[] lower = own.lowerBounds();
        double[] upper = own.upperBounds();
        if (Arrays.equals(lower, upper)) {
            throw new ModelException("model '" + model.name()
                    + "' has nothing to train: it has no parameter or network that is free to change");
        }
        return new ParameterBounds(lower, upper, own.toArray());
    }

    /** These bounds on the elements at the given indices, with all others held at their starting values. */
    public ParameterBounds withOnlyFree(int[] free) {
        var held = new ParameterBounds(start.clone(), start.clone(), start);
        for (int index : free) {
            held.lower[index] = lower[index];
            held.upper[index] = upper[index];
        }
        return held;
    }

    public int size() {
        return lower.length;
    }

    /** The point a step along a direction, clipped to the bounds. A bound that the step just reaches is met exactly. */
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

    /** The longest step that stays within the bounds. */
    double longestStep(double[] x, double[] direction) {
        double longest = Double.POSITIVE_INFINITY;
        for (int i = 0; i < x.length; i++) {
            longest = Math.min(longest, stepToBound(x, direction, i));
        }
        return longest;
    }

    /** The size against which a change of element i is measured. Its starting value keeps it from vanishing near zero. */
    public double sizeOf(double[] x, int i) {
        return Math.max(Math.abs(x[i]), start[i] == 0 ? 1 : Math.min(1, Math.abs(start[i])));
    }

    /**
     * The greatest share of the cost that one parameter could gain at its present slope, by moving as far as its own size,
     * or by 1 if that is more (Dennis and Schnabel, Numerical Methods for Unconstrained Optimization, section 7.2).
     */
    public double relativeGradient(Iterate point) {
        double steepest = 0;
        for (int i = 0; i < size(); i++) {
            if (!isActive(point, i)) {
                steepest = Math.max(steepest, Math.abs(point.gradient()[i]) * Math.max(1, Math.abs(point.x()[i])));
            }
        }
        return steepest == 0 ? 0 : steepest / Math.abs(point.cost());
    }

    /** Whether the gradient presses element i against a bound, which is then in the active set. */
    boolean isActive(Iterate point, int i) {
        return leavesAtOnce(point.x(), i, -point.gradient()[i]);
    }

    /** The direction without the elements that would leave the bounds at once. */
    double[] feasiblePart(double[] x, double[] direction) {
        double[] feasible = new double[x.length];
        Arrays.setAll(feasible, i -> leavesAtOnce(x, i, direction[i]) ? 0 : direction[i]);
        return feasible;
    }

    /** Whether moving element i the way of this sign would leave the bounds at once. */
    private boolean leavesAtOnce(double[] x, int i, double sign) {
        return (sign <= 0 && x[i] <= lower[i]) || (sign >= 0 && x[i] >= upper[i]);
    }

    private double stepToBound(double[] x, double[] direction, int i) {
        if (direction[i] == 0) {
            return Double.POSITIVE_INFINITY;
        }
        double bound = direction[i] > 0 ? upper[i] : lower[i];
        return (bound - x[i]) / direction[i];
    }

    /** The nearest point within the bounds. */
    public double[] project(double[] x) {
        return move(x, 0, new double[x.length]);
    }
}
