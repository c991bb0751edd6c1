package dev.costate.adjoint;

import dev.costate.ode.Model;
import dev.costate.ode.Parameter;
import dev.costate.ode.Parameters;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.ParameterLayout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;

/**
 * Compares an objective's gradient, as it computes it, with finite differences of its cost, along each scalar parameter and
 * along a random direction in each array of weights. The differences come from a stricter solve, with tight tolerances and
 * short steps, so that they are neither noisy nor blind to what the objective's own steps pass over. Fixed steps are kept, and
 * then only {@link Adjoint#discrete} can agree closely.
 */
public final class GradientCheck {
    private static final double TIGHT_RTOL = 1e-11;
    private static final int FEWEST_STEPS = 250;
    private static final double GREATEST_ERROR = 1e-4;

    /** An error is relative to at least this share of the largest change that any parameter makes in the cost. */
    private static final double SMALLEST_SCALE = 1e-3;

    /** Two difference quotients that agree to this share need no shorter step. */
    private static final double SETTLED = 1e-7;

    /** The steps of the differences, as shares of a parameter's size. Each is a tenth of the one before. */
    private static final double[] STEPS = {1e-3, 1e-4, 1e-5, 1e-6};

    /**
     * One direction.
     *
     * @param error the distance between the two slopes, relative to the difference or to a thousandth of the largest one
     */
    public record Entry(String name, double gradient, double difference, double error) {}

    /** The two slopes along one direction, in which the parameters have a typical size. */
    private record Slopes(String name, double gradient, double difference, double size) {}

    /** The kinds of difference quotient, all of second order. */
    private enum Stencil {
        CENTRAL,
        FORWARD,
        BACKWARD
    }

    private final List<Entry> entries;

    private GradientCheck(List<Entry> entries) {
        this.entries = entries;
    }

    /**
     * Checks the parameters that are not frozen. At a bound, the difference is taken on the side within it.
     *
     * @throws SolveException if there is no gradient
     */
    public static GradientCheck of(Objective objective, Parameters at) {
        Gradient gradient = objective.gradient(at);
        Objective strict = objective.solvedBy(stricter(objective.simulation()));
        List<Slopes> all = at.names().stream()
                .filter(name -> !at.isFrozen(name))
                .map(name -> compare(strict, at, name, gradient.parameters().toArray()))
                .toList();

        double largestChange = Math.abs(gradient.cost());
        for (Slopes slopes : all) {
            largestChange = Math.max(largestChange, Math.abs(slopes.gradient()) * slopes.size());
        }
        List<Entry> entries = new ArrayList<>();
        for (Slopes slopes : all) {
            double distance = Math.abs(slopes.gradient() - slopes.difference());
            double scale = Math.max(Math.abs(slopes.difference()), SMALLEST_SCALE * largestChange / slopes.size());
            entries.add(new Entry(
                    slopes.name(), slopes.gradient(), slopes.difference(), distance == 0 ? 0 : distance / scale));
        }
        return new GradientCheck(List.copyOf(entries));
    }

    /** The solver for the differences. Its absolute tolerances shrink in proportion to the relative one. */
    private static Solver stricter(Simulation simulation) {
        Solver solver = simulation.solver();
        if (solver.fixedStep() > 0) {
            return solver;
        }
        double factor = Math.min(1, TIGHT_RTOL / (solver.rtol() == 0 ? solver.atol() : solver.rtol()));
        Solver tight = solver.tolerances(Math.min(TIGHT_RTOL, solver.rtol()), factor * solver.atol());
        for (String state : simulation.model().stateNames()) {
            tight = tight.tolerances(state, Math.min(TIGHT_RTOL, solver.rtol(state)), factor * solver.atol(state));
        }

        Scenarios scenarios = simulation.scenarios();
        Span span = simulation.span();
        double longest = 0;
        for (int run = 0; run < scenarios.size(); run++) {
            longest = Math.max(longest, Math.abs(span.stop(scenarios, run) - span.start(scenarios, run)));
        }
        return longest == 0 ? tight : tight.maxStep(Math.min(solver.maxStep(), longest / FEWEST_STEPS));
    }

    private static Slopes compare(Objective strict, Parameters at, String name, double[] gradient) {
        Model model = strict.simulation().model();
        ParameterLayout.Entry place = Definition.of(model).layout().entry(name);
        var random = new SplittableRandom(place.offset());
        double[] x = at.toArray();
        double[] direction = new double[x.length];
        double slope = 0;
        for (int i = place.offset(); i < place.offset() + place.size(); i++) {
            // The first element is positive, so that the slope along a scalar is its derivative.
            boolean positive = i == place.offset() || random.nextBoolean();
            direction[i] = (positive ? 1 : -1) / Math.sqrt(place.size());
            slope += gradient[i] * direction[i];
        }
        DoubleUnaryOperator along = step -> {
            double[] moved = new double[x.length];
            Arrays.setAll(moved, i -> x[i] + step * direction[i]);
            return strict.value(Parameters.of(model, moved));
        };

        double value = x[place.offset()];
        double size = place.shape().isEmpty() && value != 0 ? Math.abs(value) : 1;
        Stencil stencil = stencilWithinBounds(model, name, value, STEPS[0] * size);
        return new Slopes(name, slope, difference(along, size, stencil), size);
    }

    private static Stencil stencilWithinBounds(Model model, String name, double value, double step) {
        for (Parameter parameter : model.scalarParameters()) {
            if (parameter.name().equals(name) && value - step < parameter.lower()) {
                return Stencil.FORWARD;
            }
            if (parameter.name().equals(name) && value + step > parameter.upper()) {
                return Stencil.BACKWARD;
            }
        }
        return Stencil.CENTRAL;
    }

    /** Richardson's extrapolation of the two neighbouring steps that agree best. NaN if the cost cannot be had nearby. */
    private static double difference(DoubleUnaryOperator cost, double size, Stencil stencil) {
        double best = Double.NaN;
        double leastChange = Double.POSITIVE_INFINITY;
        double coarser = Double.NaN;
        for (double share : STEPS) {
            double slope = quotient(cost, share * size, stencil);
            if (Math.abs(slope - coarser) < leastChange) {
                leastChange = Math.abs(slope - coarser);
                // A tenth of the step has a hundredth of the error, so the change is 99 times what is left.
                best = slope + (slope - coarser) / 99;
            }
            if (leastChange <= SETTLED * Math.abs(best)) {
                break;
            }
            coarser = slope;
        }
        return best;
    }

    /** A difference quotient, or NaN if a solve for it fails. */
    private static double quotient(DoubleUnaryOperator cost, double step, Stencil stencil) {
        try {
            if (stencil == Stencil.CENTRAL) {
                return (cost.applyAsDouble(step) - cost.applyAsDouble(-step)) / (2 * step);
            }
            double signed = stencil == Stencil.FORWARD ? step : -step;
            return (4 * cost.applyAsDouble(signed) - 3 * cost.applyAsDouble(0) - cost.applyAsDouble(2 * signed))
                    / (2 * signed);
        } catch (SolveException outside) {
            return Double.NaN;
        }
    }

    /** One entry for each parameter that is not frozen. */
    public List<Entry> entries() {
        return entries;
    }

    /** The largest of the entries' errors, or NaN if one has no difference. */
    public double error() {
        return entries.stream().mapToDouble(Entry::error).max().orElse(0);
    }

    /** Whether the {@link #error} is at most 1e-4. */
    public boolean passed() {
        return error() <= GREATEST_ERROR;
    }
}
