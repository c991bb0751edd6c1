package dev.costate.ode.internal.step;

import dev.costate.ode.Recording;
import java.io.Serializable;
import java.util.Arrays;

/** A growing list of times, each with the same number of values. */
public final class Samples implements Recording, Serializable {
    private final int width;
    private double[] times;
    private double[] values;
    private int count;

    public Samples(int width, int capacity) {
        this.width = width;
        times = new double[capacity];
        values = new double[Math.multiplyExact(capacity, width)];
    }

    /** Adds a time, and returns where its values go. It may replace the array of {@link #values}. */
    public int add(double time) {
        if (count == times.length) {
            times = Arrays.copyOf(times, count + count / 2 + 8);
            values = Arrays.copyOf(values, Math.multiplyExact(times.length, width));
        }
        times[count] = time;
        return width * count++;
    }

    public int count() {
        return count;
    }

    public double time(int index) {
        return times[index];
    }

    @Override
    public double[] times() {
        return Arrays.copyOf(times, count);
    }

    /** The values at the first time, then those at the second, and so on. The array may be longer. */
    public double[] values() {
        return values;
    }

    public double[] column(int index) {
        double[] column = new double[count];
        for (int i = 0; i < count; i++) {
            column[i] = values[i * width + index];
        }
        return column;
    }

    public int width() {
        return width;
    }

    @Override
    public double[][] rows() {
        double[][] rows = new double[count][];
        Arrays.setAll(rows, i -> Arrays.copyOfRange(values, i * width, (i + 1) * width));
        return rows;
    }
}
