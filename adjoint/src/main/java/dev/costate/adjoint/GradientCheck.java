package dev.costate.adjoint;

import dev.costate.ode.Model;
import dev.costate.ode.Parameters;
import dev.costate.ode.SolveException;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.ParameterLayout;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * Compares an objective's gradient with central differences of its cost, along each scalar parameter and along a random
 * direction in each array of weights. Differences of an adaptive solve are noisy at loose tolerances, so both sides are
 * computed at tight ones. Fixed steps are kept, and then only {@link Adjoint#discrete} can agree closely.
 */
public final class GradientCheck {
    private static final double TIGHT_RTOL = 1e-11;
    private static final double GREATEST_ERROR = 1e-4;
    /** As shares of a parameter's size. */
    private static final double[] STEPS = {1e-3, 1e-4, 1e-5, 1e-6};

    /**
     * One direction.
     *
     * @param error the distance between the two slopes, relative to the difference or to a thousandth of the largest one
     */
    public record Entry(String name, double gradient, double difference, double error) {}

    private final List<Entry> entries;

    private GradientCheck(List<Entry> entries) {
        this.entries = entries;
    }

    /**
     * Checks the parameters that are not frozen.
     *
     * @throws SolveException if there is no gradient
     */
    public static GradientCheck of(Objective objective, Parameters at) {
        Objective tight = objective.tightened(TIGHT_RTOL);
        Model model = objective.simulation().model();
        Gradient gradient = tight.gradient(at);
        double[] x = at.toArray();
        double[] slopes = gradient.parameters().toArray();
        List<Entry> raw = new ArrayList<>();
        List<Double> sizes = new ArrayList<>();
        for (String name :
                at.names().stream().filter(name -> !at.isFrozen(name)).toList()) {
            ParameterLayout.Entry place = Definition.of(model).layout().entry(name);
            var random = new SplittableRandom(place.offset());
            double[] direction = new double[x.length];
            IntStream.range(0, place.size())
                    .forEach(i -> direction[place.offset() + i] =
                            (i == 0 || random.nextBoolean() ? 1 : -1) / Math.sqrt(place.size()));
            double size = place.shape().isEmpty() && x[place.offset()] != 0 ? Math.abs(x[place.offset()]) : 1;
            DoubleUnaryOperator along = step -> tight.value(Parameters.of(
                    model,
                    IntStream.range(0, x.length)
                            .mapToDouble(i -> x[i] + step * direction[i])
                            .toArray()));
            raw.add(new Entry(
                    name,
                    IntStream.range(0, x.length)
                            .mapToDouble(i -> slopes[i] * direction[i])
                            .sum(),
                    difference(along, size),
                    0));
            sizes.add(size);
        }
        double floor = Math.max(
                1e-3
                        * IntStream.range(0, raw.size())
                                .mapToDouble(i -> Math.abs(raw.get(i).gradient()) * sizes.get(i))
                                .max()
                                .orElse(0),
                1e-3 * Math.abs(gradient.cost()));
        return new GradientCheck(IntStream.range(0, raw.size())
                .mapToObj(i -> {
                    Entry entry = raw.get(i);
                    double distance = Math.abs(entry.gradient() - entry.difference());
                    return new Entry(
                            entry.name(),
                            entry.gradient(),
                            entry.difference(),
                            distance == 0
                                    ? 0
                                    : distance / Math.max(Math.abs(entry.difference()), floor / sizes.get(i)));
                })
                .toList());
    }

    /** Richardson's extrapolation of the two neighbouring steps that agree best. NaN if the cost cannot be had on both sides. */
    private static double difference(DoubleUnaryOperator cost, double size) {
        double best = Double.NaN;
        double leastChange = Double.POSITIVE_INFINITY;
        double coarser = Double.NaN;
        for (double share : STEPS) {
            double slope;
            try {
                slope = (cost.applyAsDouble(share * size) - cost.applyAsDouble(-share * size)) / (2 * share * size);
            } catch (SolveException outside) {
                slope = Double.NaN;
            }
            if (Math.abs(slope - coarser) < leastChange) {
                leastChange = Math.abs(slope - coarser);
                best = slope + (slope - coarser) / 99;
            }
            if (leastChange <= 1e-7 * Math.abs(best)) {
                break;
            }
            coarser = slope;
        }
        return best;
    }

    public List<Entry> entries() {
        return entries;
    }

    /** The largest of the entries' errors, or NaN if one has no difference. */
    public double error() {
        return entries.stream().mapToDouble(Entry::error).max().orElse(0);
    }

    /** Whether that is at most 1e-4. */
    public boolean passed() {
        return error() <= GREATEST_ERROR;
    }
}
