package dev.costate.physics.surrogate.internal.fits;

import dev.costate.ode.ModelException;
import java.util.List;

/** The mass ratios and spins that a model was trained on, and those up to which it may be extrapolated. */
public record ValidRange(
        String name, double trainedRatio, double trainedSpin, double allowedRatio, double allowedSpin) {
    /** Returns a warning, or none. The point is the mass ratio, of at least 1, and the two spins. */
    public List<String> check(double[] point, boolean unlimited) {
        double spin = Math.max(length(point, 1), length(point, 4));
        if (!unlimited && (point[0] > allowedRatio || spin > allowedSpin + 1e-12)) {
            throw new ModelException(name + " allows mass ratios up to " + allowedRatio + " and spins up to "
                    + allowedSpin + ", unless extrapolation is unlimited");
        }
        return point[0] > trainedRatio || spin > trainedSpin
                ? List.of(
                        name + " is extrapolated beyond the mass ratio " + trainedRatio + " or the spin " + trainedSpin)
                : List.of();
    }

    public void requireAligned(double[] point) {
        if (Math.abs(point[1]) + Math.abs(point[2]) + Math.abs(point[4]) + Math.abs(point[5]) > 1e-12) {
            throw new ModelException(
                    name + " is for aligned spins, so the x and y components of chi1 and chi2 must be zero");
        }
    }

    /** The length of the vector in three elements, from an index on. */
    public static double length(double[] point, int first) {
        return Math.sqrt(point[first] * point[first]
                + point[first + 1] * point[first + 1]
                + point[first + 2] * point[first + 2]);
    }
}
