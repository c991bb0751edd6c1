package dev.costate.physics.surrogate.internal.request;

import dev.costate.physics.surrogate.Request;
import dev.costate.physics.surrogate.internal.numerics.SeriesChannels;

/**
 * The mass ratio and both spins. The models need the heavier hole first, so a mass ratio below 1 swaps the holes, and
 * turns the frame by pi about z.
 *
 * @param given the values of {@link Request#PARAMETERS}
 * @param differentiated whether derivatives with respect to the given values are asked for
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
public record BinaryParameters(double[] given, boolean differentiated) {
    public static final int COUNT = 7;

    public boolean isSwapped() {
        return given[0] < 1;
    }

    /** The parameters with the heavier hole first. */
    public double[] point() {
        return isSwapped() ? swapped(1 / given[0], given) : given.clone();
    }

    /** The {@link #point}, and then, if they are asked for, its derivatives with respect to each given value. */
    public double[][] directions() {
        double[][] directions = new double[directionCount()][];
        directions[0] = point();
        for (int direction = 1; direction < directions.length; direction++) {
            double[] unit = new double[COUNT];
            unit[direction - 1] = 1;
            directions[direction] = isSwapped() ? swapped(-unit[0] / (given[0] * given[0]), unit) : unit;
        }
        return directions;
    }

    /** Values that depend neither on the parameters nor on time, as {@link SeriesChannels}. */
    public double[][][] fixedChannels(double... values) {
        double[][] directions = new double[directionCount()][values.length];
        directions[0] = values;
        return SeriesChannels.constant(directions);
    }

    private int directionCount() {
        return differentiated ? 1 + COUNT : 1;
    }

    private static double[] swapped(double ratio, double[] p) {
        return new double[] {ratio, -p[4], -p[5], p[6], -p[1], -p[2], p[3]};
    }
}
