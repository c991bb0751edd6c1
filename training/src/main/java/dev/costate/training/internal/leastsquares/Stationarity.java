package dev.costate.training.internal.leastsquares;

import dev.costate.training.internal.optimise.Vectors;
import java.util.stream.IntStream;

/** Tests whether the slope of a fit's cost is zero at a point, as far as can be told. It does not depend on any units. */
public final class Stationarity {
    /** The cosine between the residuals and the effect of an unknown that counts as zero. Moving that unknown gains its square. */
    private static final double COSINE = 1e-4;
    /** The share of an unknown that is lost to rounding on the way to the residuals. */
    private static final double ROUNDING = 1e-13;

    private final FeasibleRegion region;
    private final GaussNewtonModel current;
    private final double[] scales;
    private final double allowed;

    /**
     * @param start the model where the search began
     * @param error the norm of the error in the residuals
     */
    Stationarity(FeasibleRegion region, GaussNewtonModel start, GaussNewtonModel current, double error) {
        this.region = region;
        this.current = current;
        double norm = Math.sqrt(current.cost);
        // The effect of an unknown may vanish at the minimum, as that of a in a^2 does at 0, and the cosine
        // then stays large. Such a slope is measured against the unknown's size, but never more leniently than
        // by its effect at the start.
        scales = IntStream.range(0, current.x.length)
                .mapToDouble(i -> Math.max(
                        current.columnNorm(i), Math.min(start.columnNorm(i), norm / region.size(current.x, i))))
                .toArray();
        double rounding = ROUNDING
                * IntStream.range(0, current.x.length)
                        .mapToDouble(i -> Math.abs(current.x[i]) * current.columnNorm(i))
                        .sum();
        allowed = COSINE * norm + 3 * error + rounding;
    }

    boolean holds() {
        return isZero(scaled(current.gradient));
    }

    /** Whether the point is a minimum on a kink, where some mean of its slope and that just across the kink is zero. */
    boolean holdsWith(GaussNewtonModel across) {
        double[] here = scaled(current.gradient);
        double[] change = Vectors.plus(scaled(across.gradient), -1, here);
        double share = -Vectors.dot(here, change) / Vectors.dot(change, change);
        return share >= 0 && isZero(Vectors.plus(here, Math.min(1, share), change));
    }

    /** Whether the slope at a point close by is quite another. */
    boolean differsAt(GaussNewtonModel nearby) {
        double[] here = scaled(current.gradient);
        return Vectors.norm(Vectors.plus(scaled(nearby.gradient), -1, here)) > 0.1 * Vectors.norm(here);
    }

    /** The unknown whose slope is furthest from zero. */
    int steepest() {
        double[] gradient = scaled(current.gradient);
        int steepest = 0;
        for (int i = 1; i < gradient.length; i++) {
            if (Math.abs(gradient[i]) > Math.abs(gradient[steepest])) {
                steepest = i;
            }
        }
        return steepest;
    }

    private boolean isZero(double[] scaledGradient) {
        return IntStream.range(0, scales.length).allMatch(i -> Math.abs(scaledGradient[i]) <= allowed);
    }

    private double[] scaled(double[] gradient) {
        return IntStream.range(0, scales.length)
                .mapToDouble(i -> scales[i] == 0 || region.isActive(current.x, i, current.gradient[i])
                        ? 0
                        : gradient[i] / scales[i])
                .toArray();
    }
}
