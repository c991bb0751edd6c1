package dev.costate.training.internal.leastsquares;

import dev.costate.training.internal.optimise.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The region in which a Gauss-Newton model is trusted, and the best step within it and the bounds. The method is More's
 * (The Levenberg-Marquardt algorithm: implementation and theory, Numerical Analysis, Dundee 1977).
 */
public final class TrustRegion {
    /** How the length of a step is measured. */
    public enum Metric {
        /** By the greatest effect that each unknown has had on the residuals. */
        COLUMN_NORM,
        /** By the size of each unknown. It is slower, but keeps one with little effect from running far away. */
        SIZE
    }

    private static final int MOST_DAMPINGS = 30;
    /** A step may miss the radius by this share. */
    private static final double SLACK = 0.1;

    private final FeasibleRegion region;
    private final Metric metric;
    private final List<double[]> activeNormals;
    private final double[] scales;
    private double radius = Double.NaN;
    private double damping;
    private @Nullable DampedSystem system;

    TrustRegion(FeasibleRegion region, Metric metric, List<double[]> activeNormals, int unknowns) {
        this.region = region;
        this.metric = metric;
        this.activeNormals = activeNormals;
        scales = new double[unknowns];
    }

    /** The step that the model favours. An unknown that would pass its bound stops there, and the rest are solved for again. */
    double[] step(GaussNewtonModel current) {
        rescale(current);
        int[] free = IntStream.range(0, scales.length)
                .filter(i -> current.columnNorm(i) > 0 && !region.isActive(current.x, i, current.gradient[i]))
                .toArray();
        if (free.length == 0) {
            return new double[scales.length];
        }
        double[] step = stepWithinRadius(current, free);
        double[] toBounds = new double[scales.length];
        while (true) {
            int[] inside = stopAtBounds(current.x, free, step, toBounds);
            if (inside.length == free.length) {
                return Vectors.plus(step, 1, toBounds);
            }
            if (inside.length == 0) {
                system = null;
                return toBounds;
            }
            free = inside;
            double[] gradient = current.gradient.clone();
            Arrays.setAll(gradient, i -> gradient[i] + Vectors.dot(current.hessian[i], toBounds));
            system = new DampedSystem(current.hessian, free, scales, activeNormals, damping);
            step = system.step(gradient);
        }
    }

    /** What the equations of the latest step make of another gradient. */
    double[] stepFor(double[] gradient) {
        return system == null ? new double[scales.length] : system.step(gradient);
    }

    public double length(double[] step) {
        return Vectors.norm(IntStream.range(0, step.length)
                .mapToDouble(i -> scales[i] * step[i])
                .toArray());
    }

    /** The square of the gradient's norm in this metric, without the unknowns that a bound holds. */
    double squaredGradientNorm(GaussNewtonModel point) {
        return IntStream.range(0, scales.length)
                .filter(i -> scales[i] > 0 && !region.isActive(point.x, i, point.gradient[i]))
                .mapToDouble(i -> Math.pow(point.gradient[i] / scales[i], 2))
                .sum();
    }

    /** Changes the radius after a step with this ratio of actual to predicted reduction. */
    void adapt(double[] step, double ratio) {
        if (ratio > 0.75) {
            radius = Math.max(radius, 2 * length(step));
        } else if (!(ratio >= 0.25)) {
            radius = Math.min(radius, length(step)) / (ratio > 0 ? 2 : 4);
        }
    }

    private void rescale(GaussNewtonModel current) {
        Arrays.setAll(
                scales,
                i -> metric == Metric.COLUMN_NORM
                        ? Math.max(scales[i], current.columnNorm(i))
                        : 1 / region.size(current.x, i));
        if (Double.isNaN(radius)) {
            // The first step may change the unknowns by about their own size.
            radius = length(IntStream.range(0, scales.length)
                    .mapToDouble(i -> region.size(current.x, i))
                    .toArray());
            // Unknowns that start near zero must still be able to make a gain that shows.
            if (metric == Metric.COLUMN_NORM) {
                radius = Math.max(radius, 1e-6 * Math.sqrt(current.cost));
            }
        }
    }

    /** Finds the damping by Newton's method on the reciprocal of the step's length, which is nearly linear in it. */
    private double[] stepWithinRadius(GaussNewtonModel current, int[] free) {
        for (int tries = 1; ; tries++) {
            system = new DampedSystem(current.hessian, free, scales, activeNormals, damping);
            double[] step = system.step(current.gradient);
            double length = length(step);
            boolean fits = length <= (1 + SLACK) * radius && (damping == 0 || length >= (1 - SLACK) * radius);
            if (fits || length == 0 || tries == MOST_DAMPINGS) {
                return step;
            }
            double[] pull = IntStream.range(0, step.length)
                    .mapToDouble(i -> scales[i] * (scales[i] * step[i] / length))
                    .toArray();
            double next = damping - (length / radius - 1) / Vectors.dot(pull, system.step(pull));
            // Where an undamped step overflows, this damping is known to be enough.
            damping = Double.isFinite(next)
                    ? Math.max(0, next)
                    : Math.min(1e300, Math.sqrt(squaredGradientNorm(current)) / radius);
        }
    }

    /** Notes the way to its bound for each unknown that the step takes past one, and returns the others. */
    private int[] stopAtBounds(double[] x, int[] free, double[] step, double[] toBounds) {
        IntStream.Builder inside = IntStream.builder();
        for (int i : free) {
            double reached = region.move(x, i, step[i]);
            if (reached == x[i] + step[i]) {
                inside.add(i);
            } else {
                toBounds[i] = reached - x[i];
            }
        }
        return inside.build().toArray();
    }
}
