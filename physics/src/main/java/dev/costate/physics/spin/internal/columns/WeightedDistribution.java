package dev.costate.physics.spin.internal.columns;

import dev.costate.formats.Chart;
import dev.costate.formats.Series;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** One result over the samples, for its quantiles and its histogram. */
public final class WeightedDistribution {
    private static final int BINS = 40;

    /** The values in rising order. */
    private final double[] values;

    private final double[] weights;

    /** Values that are not finite, and those without weight, are left out. */
    public WeightedDistribution(double[] allValues, double[] allWeights) {
        int[] order = IntStream.range(0, allValues.length)
                .filter(row -> Double.isFinite(allValues[row]) && allWeights[row] > 0)
                .boxed()
                .sorted(Comparator.comparingDouble(row -> allValues[row]))
                .mapToInt(row -> row)
                .toArray();
        values = Arrays.stream(order).mapToDouble(row -> allValues[row]).toArray();
        weights = Arrays.stream(order).mapToDouble(row -> allWeights[row]).toArray();
    }

    public boolean isEmpty() {
        return values.length == 0;
    }

    /**
     * The quantile as NumPy has it: interpolated for equal weights, and else the first value at which the weights reach
     * the share.
     */
    public double quantile(double share) {
        if (isEmpty()) {
            return Double.NaN;
        }
        if (Arrays.stream(weights).allMatch(weight -> weight == weights[0])) {
            double place = share * (values.length - 1);
            return values[(int) place] + (place % 1) * (values[(int) Math.ceil(place)] - values[(int) place]);
        }
        double wanted = share * Arrays.stream(weights).sum();
        int index = 0;
        double reached = weights[0];
        while (reached < wanted && index < values.length - 1) {
            index++;
            reached += weights[index];
        }
        return values[index];
    }

    /** The weights are scaled so that the bins add up to the number of samples. */
    public Chart histogram(String name) {
        double width = Math.max(values[values.length - 1] - values[0], 1e-9 * (1 + Math.abs(values[0]))) / BINS;
        double meanWeight = Arrays.stream(weights).average().orElseThrow();
        double[] counts = new double[BINS];
        for (int index = 0; index < values.length; index++) {
            counts[Math.min(BINS - 1, (int) ((values[index] - values[0]) / width))] += weights[index] / meanWeight;
        }
        // Each bin is drawn as a level line between its two edges.
        double[] edges = new double[2 * BINS];
        double[] heights = new double[2 * BINS];
        for (int bin = 0; bin < BINS; bin++) {
            edges[2 * bin] = values[0] + width * bin;
            edges[2 * bin + 1] = values[0] + width * (bin + 1);
            Arrays.fill(heights, 2 * bin, 2 * bin + 2, counts[bin]);
        }
        return Chart.of(name, name, List.of(Series.of("samples", edges, heights)));
    }
}
