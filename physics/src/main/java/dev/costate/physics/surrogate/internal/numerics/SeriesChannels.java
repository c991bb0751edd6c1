package dev.costate.physics.surrogate.internal.numerics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Operations on time series with their derivatives, as arrays that are indexed by direction, channel and time.
 * Direction 0 holds the values, and each further one their derivatives with respect to a parameter. A channel of one
 * element is the same at all times.
 */
public final class SeriesChannels {
    private SeriesChannels() {}

    /** Channels that do not change with time, from values that are indexed by direction and channel. */
    public static double[][][] constant(double[][] point) {
        double[][][] data = new double[point.length][point[0].length][1];
        for (int direction = 0; direction < data.length; direction++) {
            for (int channel = 0; channel < data[direction].length; channel++) {
                data[direction][channel][0] = point[direction][channel];
            }
        }
        return data;
    }

    /** The channels of all parts, one after the other, in the directions that the first part has. */
    public static double[][][] join(double[][][]... parts) {
        double[][][] joined = new double[parts[0].length][][];
        for (int direction = 0; direction < joined.length; direction++) {
            List<double[]> channels = new ArrayList<>();
            for (double[][][] part : parts) {
                Collections.addAll(channels, part[direction]);
            }
            joined[direction] = channels.toArray(new double[0][]);
        }
        return joined;
    }

    /** The first channels alone. */
    public static double[][][] first(double[][][] data, int count) {
        return Arrays.stream(data)
                .map(channels -> Arrays.copyOf(channels, count))
                .toArray(double[][][]::new);
    }

    /** Applies a linear map to each channel. Being linear, it is the same for values and derivatives. */
    public static double[][][] map(double[][][] data, UnaryOperator<double[]> linear) {
        return Arrays.stream(data)
                .map(channels -> Arrays.stream(channels).map(linear).toArray(double[][]::new))
                .toArray(double[][][]::new);
    }
}
