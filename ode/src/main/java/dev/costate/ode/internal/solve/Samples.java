package dev.costate.ode.internal.solve;

import java.util.Arrays;

/** A growing list of times, each with the same number of values. */
final class Samples {
    private final int width;
    private double[] times;
    private double[] values;
    private int count;

    Samples(int width, int capacity) {
        this.width = width;
        times = new double[capacity];
        values = new double[Math.multiplyExact(capacity, width)];
    }

    /** Adds a time, and returns where its values go. It may replace the array of {@link #values}. */
    int add(double time) {
        if (count == times.length) {
            times = Arrays.copyOf(times, count + count / 2 + 8);
            values = Arrays.copyOf(values, Math.multiplyExact(times.length, width));
        }
        times[count] = time;
        return width * count++;
    }

    int count() {
        return count;
    }

    double time(int index) {
        return times[index];
    }

    double[] times() {
        return Arrays.copyOf(times, count);
    }

    /** Time by time. */
    double[] values() {
        return values;
    }

    double[] column(int index) {
        double[] column = new double[count];
        for (int i = 0; i < count; i++) {
            column[i] = values[i * width + index];
        }
        return column;
    }
}
