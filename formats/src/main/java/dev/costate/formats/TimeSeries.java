package dev.costate.formats;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * One immutable series of a {@link TimeSeriesLog}: a scalar, vector or matrix at each of some times. A repeated time
 * marks a jump.
 */
public final class TimeSeries {
    private final String name;
    private final List<Integer> shape;
    private final double[] times;
    private final double[] values;
    private final int width;

    /** Takes the arrays over without copying them. The values are stored time by time. */
    TimeSeries(String name, List<Integer> shape, double[] times, double[] values) {
        this.name = name;
        this.shape = shape;
        this.times = times;
        this.values = values;
        width = values.length / times.length;
    }

    public String name() {
        return name;
    }

    /** No dimensions for a scalar, one for a vector, two for a matrix. */
    public List<Integer> shape() {
        return shape;
    }

    /** The names of its scalars, as in {@code v[1]} and {@code P[0,2]}, matrices row by row. */
    public List<String> elements() {
        return IntStream.range(0, width).mapToObj(this::elementName).toList();
    }

    public double[] times() {
        return times.clone();
    }

    /** For each time, its {@link #elements}. */
    public double[][] rows() {
        return IntStream.range(0, times.length).mapToObj(this::row).toArray(double[][]::new);
    }

    /** One of the {@link #elements} at each time. */
    public double[] column(int element) {
        Objects.checkIndex(element, width);
        return IntStream.range(0, times.length)
                .mapToDouble(i -> values[i * width + element])
                .toArray();
    }

    /** The elements at a time, by linear interpolation. At a jump they are the last that were logged there. */
    public double[] at(double time) {
        return interpolate(time, true);
    }

    /** The elements at a time, by linear interpolation. At a jump they are the first that were logged there. */
    public double[] before(double time) {
        return interpolate(time, false);
    }

    private String elementName(int index) {
        return switch (shape.size()) {
            case 0 -> name;
            case 1 -> name + "[" + index + "]";
            default -> name + "[" + index / shape.get(1) + "," + index % shape.get(1) + "]";
        };
    }

    private double[] interpolate(double time, boolean after) {
        int last = times.length - 1;
        double direction = times[last] < times[0] ? -1 : 1;
        // A time that only rounding sets apart from a sample, such as 2.8 + 0.2 from 3, is that sample's.
        double slack = 4 * Math.ulp(time);
        if (!(Double.isFinite(time)
                && (time - times[0]) * direction >= -slack
                && (time - times[last]) * direction <= slack)) {
            throw new IllegalArgumentException("t = " + time + " lies outside the series '" + name + "', which covers "
                    + times[0] + " to " + times[last]);
        }
        // Bisection counts the samples that the time has passed. Samples at the time itself count if "after" is set.
        int passed = 0;
        int high = times.length;
        while (passed < high) {
            int middle = (passed + high) >>> 1;
            double behind = (time - times[middle]) * direction;
            if (after ? behind >= -slack : behind > slack) {
                passed = middle + 1;
            } else {
                high = middle;
            }
        }
        int nearest = after ? passed - 1 : passed;
        if (Math.abs(time - times[nearest]) <= slack) {
            return row(nearest);
        }
        double share = (time - times[passed - 1]) / (times[passed] - times[passed - 1]);
        double[] earlier = row(passed - 1);
        double[] later = row(passed);
        return IntStream.range(0, width)
                .mapToDouble(i -> earlier[i] + share * (later[i] - earlier[i]))
                .toArray();
    }

    private double[] row(int index) {
        return Arrays.copyOfRange(values, index * width, (index + 1) * width);
    }
}
