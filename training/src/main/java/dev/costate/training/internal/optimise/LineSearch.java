package dev.costate.training.internal.optimise;

import dev.costate.ode.SolveException;
import org.jspecify.annotations.Nullable;

/**
 * Looks along one direction for a step that meets the strong Wolfe conditions (Nocedal and Wright, Numerical Optimization,
 * section 3.5). A step at which more scenarios diverge counts as too long, and one at which fewer do is taken at once.
 */
final class LineSearch {
    /** The constant c1 of Armijo's condition. */
    private static final double SUFFICIENT_DECREASE = 1e-4;
    /** The constant c2 of the curvature condition. */
    private static final double CURVATURE = 0.9;

    private static final int MOST_TRIALS = 25;

    /** The point is null where the solve failed. */
    private record Trial(
            double step,
            double cost,
            double slope,
            @Nullable Iterate point) {}

    private final CostFunction costFunction;
    private final ParameterBounds bounds;
    private final Iterate origin;
    private final double[] direction;
    private boolean anyEvaluated;
    private @Nullable SolveException failure;

    LineSearch(CostFunction costFunction, ParameterBounds bounds, Iterate origin, double[] direction) {
        this.costFunction = costFunction;
        this.bounds = bounds;
        this.origin = origin;
        this.direction = direction;
    }

    /** A Wolfe point, or else the lowest point with sufficient decrease. It is null if there is neither. */
    @Nullable
    Iterate find(double firstStep) {
        double slope = Vectors.dot(origin.gradient(), direction);
        if (!(slope < 0)) {
            return null;
        }
        double longest = bounds.longestStep(origin.x(), direction);
        // The best step so far, and one that is known to bracket a Wolfe point with it.
        Trial best = new Trial(0, origin.cost(), slope, null);
        Trial bracketEnd = null;
        double step = Math.min(firstStep, longest);
        for (int trials = 0; trials < MOST_TRIALS; trials++) {
            Trial trial = evaluate(step);
            if (trial.point() != null && trial.point().diverged() < origin.diverged()) {
                return trial.point();
            }
            boolean decreasesEnough =
                    trial.cost() <= origin.cost() + SUFFICIENT_DECREASE * step * slope && trial.cost() < best.cost();
            boolean meetsCurvature = Math.abs(trial.slope()) <= -CURVATURE * slope;
            boolean descendsIntoBound = step == longest && trial.slope() < 0;
            if (!decreasesEnough) {
                bracketEnd = trial;
            } else if (meetsCurvature || descendsIntoBound) {
                return trial.point();
            } else {
                if (trial.slope() * (trial.step() - best.step()) > 0) {
                    bracketEnd = best;
                }
                best = trial;
            }
            // Across so narrow a bracket, the cost changes only by rounding.
            if (bracketEnd != null
                    && Math.abs((bracketEnd.step() - best.step()) * slope) <= 4 * Math.ulp(origin.cost())) {
                break;
            }
            step = bracketEnd == null ? Math.min(4 * step, longest) : interpolate(best, bracketEnd);
        }
        return best.point();
    }

    /** Throws if there were trials and each of them failed. */
    void requireAnyEvaluated() {
        if (failure != null && !anyEvaluated) {
            throw new Optimiser.StepFailure(failure);
        }
    }

    private Trial evaluate(double step) {
        try {
            Iterate point = costFunction.at(bounds.move(origin.x(), step, direction));
            anyEvaluated = true;
            if (point.diverged() > origin.diverged()) {
                return new Trial(step, Double.POSITIVE_INFINITY, Double.NaN, null);
            }
            return new Trial(step, point.cost(), Vectors.dot(point.gradient(), direction), point);
        } catch (SolveException failed) {
            failure = failed;
            return new Trial(step, Double.POSITIVE_INFINITY, Double.NaN, null);
        }
    }

    /** The minimum of the cubic through both trials, kept away from the ends. Without one, a quarter of the way. */
    private static double interpolate(Trial best, Trial bracketEnd) {
        double width = bracketEnd.step() - best.step();
        double d1 = best.slope() + bracketEnd.slope() - 3 * (bracketEnd.cost() - best.cost()) / width;
        double d2 = Math.copySign(Math.sqrt(d1 * d1 - best.slope() * bracketEnd.slope()), width);
        double fraction = 1 - (bracketEnd.slope() + d2 - d1) / (bracketEnd.slope() - best.slope() + 2 * d2);
        return best.step() + width * (Double.isFinite(fraction) ? Math.max(0.1, Math.min(0.9, fraction)) : 0.25);
    }
}
