package dev.costate.training.internal.optimise;

import dev.costate.ode.SolveException;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Tells a minimum from a dead end where one gradient cannot: on a kink, or where the cost itself is zero. If some mean of the
 * gradients close around a point is zero, it is a minimum. If not, the shortest mean points along the kink (Burke, Lewis and
 * Overton, SIAM Journal on Optimization 15, 751, 2005). Lengths are shares of the parameters' sizes.
 */
final class GradientSampling {
    private static final double RADIUS = 1e-6;
    /** A mean counts as zero below this share of the longest gradient in it. */
    private static final double CANCELLED = 1e-5;

    private static final int MOST_SAMPLES = 30;

    boolean isMinimum;
    /** A lower point, if one was found. */
    @Nullable
    Iterate lowerPoint;
    /** What is in the way, if it found neither a minimum nor a lower point. */
    String obstacle = "the cost has kinks or jumps there, or the gradient leaves something out";

    private final CostFunction costFunction;
    private final ParameterBounds bounds;
    private final Iterate origin;

    /** A slope counts as zero below the given share of the cost. */
    GradientSampling(CostFunction costFunction, ParameterBounds bounds, Iterate origin, double gradientTolerance) {
        this.costFunction = costFunction;
        this.bounds = bounds;
        this.origin = origin;
        try {
            sample(gradientTolerance * Math.abs(origin.cost()));
        } catch (SolveException failure) {
            obstacle = "a step downhill fails: " + failure.getMessage();
        }
    }

    private void sample(double zero) {
        var hull = new ConvexHull(scaled(origin.gradient()));
        double longest = 0;
        for (int samples = 0; samples < MOST_SAMPLES; samples++) {
            double[] mean = hull.shortest();
            double slope = Vectors.norm(mean);
            if (slope <= Math.max(zero, CANCELLED * longest)) {
                isMinimum = true;
                return;
            }
            double[] direction = scaled(Vectors.times(-1 / slope, mean));
            Iterate nearby = costFunction.at(bounds.move(origin.x(), RADIUS, direction));
            if (nearby.diverged() > origin.diverged()) {
                obstacle = "a step downhill makes scenarios diverge";
                return;
            }
            if (Vectors.dot(nearby.gradient(), direction) < -slope / 2) {
                Iterate further = new LineSearch(
                                costFunction, bounds, nearby, bounds.feasiblePart(nearby.x(), direction))
                        .find(1e-3);
                Iterate reached = further == null ? nearby : further;
                lowerPoint = reached.isBetterThan(origin) ? reached : null;
                return;
            }
            double[] gradient = scaled(nearby.gradient());
            longest = Math.max(longest, Vectors.norm(gradient));
            hull.add(gradient);
        }
    }

    /** Times the parameters' sizes, and without those that a bound holds. */
    private double[] scaled(double[] vector) {
        return IntStream.range(0, vector.length)
                .mapToDouble(i -> bounds.isActive(origin, i) ? 0 : vector[i] * bounds.sizeOf(origin.x(), i))
                .toArray();
    }
}
