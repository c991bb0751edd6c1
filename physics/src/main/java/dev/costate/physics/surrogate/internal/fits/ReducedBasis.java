package dev.costate.physics.surrogate.internal.fits;

import dev.costate.physics.internal.hdf5.Hdf5;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The curves in time whose weighted sum is one piece of a waveform. */
public final class ReducedBasis {
    private final double[][] curves;
    private final int length;

    public ReducedBasis(Hdf5 dataset, int length) {
        this.length = length;
        double[] values = dataset.numbers();
        if (values.length % length != 0) {
            throw dataset.error("must have rows of " + length + " numbers, one for each time");
        }
        curves = IntStream.range(0, values.length / length)
                .mapToObj(row -> Arrays.copyOfRange(values, row * length, (row + 1) * length))
                .toArray(double[][]::new);
    }

    public int size() {
        return curves.length;
    }

    /** The sum of the curves with these weights. */
    public double[] sum(double[] weights) {
        double[] sum = new double[length];
        for (int curve = 0; curve < curves.length; curve++) {
            addTo(sum, weights[curve], curves[curve]);
        }
        return sum;
    }

    /** Adds a multiple of some values to a sum. */
    static void addTo(double[] sum, double weight, double[] values) {
        for (int i = 0; i < sum.length; i++) {
            sum[i] += weight * values[i];
        }
    }
}
