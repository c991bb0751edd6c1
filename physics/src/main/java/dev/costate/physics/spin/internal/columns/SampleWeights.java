package dev.costate.physics.spin.internal.columns;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The weights that nested samplers and reweighting give to samples. They bear on summaries, not on single rows. */
public final class SampleWeights {
    private SampleWeights() {}

    /** The column by which summaries are weighted, unless all samples count alike. */
    public static Optional<String> column(SampleColumns columns) {
        return candidate(columns).filter(column -> {
            double[] weights = read(columns, column);
            return Arrays.stream(weights).anyMatch(weight -> weight > 0)
                    && Arrays.stream(weights).anyMatch(weight -> weight != weights[0]);
        });
    }

    /** The weight of each row. A value that is no weight counts as 0. */
    public static double[] values(SampleColumns columns) {
        return column(columns)
                .map(column -> Arrays.stream(read(columns, column))
                        .map(weight -> isWeight(weight) ? weight : 0)
                        .toArray())
                .orElseGet(() -> columns.each(row -> 1));
    }

    public static List<String> warnings(SampleColumns columns) {
        return candidate(columns).stream()
                .filter(column -> !Arrays.stream(read(columns, column)).allMatch(SampleWeights::isWeight))
                .map(column -> "the column " + column + " has weights that are missing or negative; "
                        + (column(columns).isPresent() ? "the summary leaves those rows out" : "it is not used"))
                .toList();
    }

    private static Optional<String> candidate(SampleColumns columns) {
        return Stream.of("weights", "log_weights")
                .flatMap(quantity -> columns.namesOf(quantity).stream())
                .findFirst();
    }

    private static double[] read(SampleColumns columns, String column) {
        double[] values = columns.values(column);
        if (!columns.namesOf("log_weights").contains(column)) {
            return values;
        }
        // Only their ratios matter, and the logarithms are often far beyond the range of a double.
        double largest = Arrays.stream(values).filter(Double::isFinite).max().orElse(0);
        return columns.each(row -> Math.exp(values[row] - largest));
    }

    private static boolean isWeight(double value) {
        return value >= 0 && Double.isFinite(value);
    }
}
