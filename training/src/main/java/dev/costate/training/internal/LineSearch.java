package dev.costate.training.internal;

import dev.costate.ode.SolveException;
import org.jspecify.annotations.Nullable;

/**
 * Looks along one direction for a step that meets the strong Wolfe conditions (Nocedal and Wright, Numerical Optimization,
 * section 3.5). A step at which more scenarios diverge counts as too long, and one at which fewer do is taken at once.
 */
final class LineSearch {
    private static final double DECREASE = 1e-4;
    private static final double FLATTENING = 0.9;
    private static final int MOST_TRIALS = 25;

    /** The point is null where the solve failed. */
    private record Trial(
            double step,
            double cost,
            double slope,
            @Nullable Point point) {}

    private final Landscape landscape;
    private final Box box;
    private final Point origin;
    private final double[] direction;
    private boolean anyEvaluated;
    private @Nullable SolveException failure;

    LineSearch(Landscape landscape, Box box, Point origin, double[] direction) {
        this.landscape = landscape;
        this.box = box;
        this.origin = origin;
        this.direction = direction;
    }

    /** A Wolfe point; failing that the lowest point with sufficient decrease; failing that null. */
    @Nullable
    Point find(double firstStep) {
        double slope = Vectors.dot(origin.gradient(), direction);
        double longest = box.longestStep(origin.x(), direction);
        // The best step so far, and one that is known to bracket a Wolfe point with it.
        Trial best = new Trial(0, origin.cost(), slope, null);
        Trial other = null;
        double step = Math.min(firstStep, longest);
        for (int trials = 0; trials < MOST_TRIALS && slope < 0; trials++) {
            Trial trial = evaluate(step);
            if (trial.point() != null && trial.point().diverged() < origin.diverged()) {
                return trial.point();
            }
            if (!(trial.cost() <= origin.cost() + DECREASE * step * slope && trial.cost() < best.cost())) {
                other = trial;
            } else if (Math.abs(trial.slope()) <= -FLATTENING * slope || (step == longest && trial.slope() < 0)) {
                return trial.point();
            } else {
                other = trial.slope() * (trial.step() - best.step()) > 0 ? best : other;
                best = trial;
            }
            if (other != null && Math.abs((other.step() - best.step()) * slope) <= 4 * Math.ulp(origin.cost())) {
                break;
            }
            step = other == null ? Math.min(4 * step, longest) : between(best, other);
        }
        return best.point();
    }

    /** Throws if there were trials and each of them failed. */
    void requireAnyEvaluated() {
        if (failure != null && !anyEvaluated) {
            throw new Search.Blocked(failure);
        }
    }

    private Trial evaluate(double step) {
        try {
            Point point = landscape.at(box.move(origin.x(), step, direction));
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
    private static double between(Trial best, Trial other) {
        double width = other.step() - best.step();
        double d1 = best.slope() + other.slope() - 3 * (other.cost() - best.cost()) / width;
        double d2 = Math.copySign(Math.sqrt(d1 * d1 - best.slope() * other.slope()), width);
        double fraction = 1 - (other.slope() + d2 - d1) / (other.slope() - best.slope() + 2 * d2);
        return best.step() + width * (Double.isFinite(fraction) ? Math.max(0.1, Math.min(0.9, fraction)) : 0.25);
    }
}
