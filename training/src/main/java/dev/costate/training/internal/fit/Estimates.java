package dev.costate.training.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The named unknowns of a fit, with their standard errors and correlations.
 *
 * @param values those of all the unknowns, of which the named ones come first
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
public record Estimates(List<String> names, double[] values, double[] errors, double[][] correlations) {
    /** Estimates whose errors and correlations are all NaN. */
    static Estimates withoutErrors(List<String> names, double[] values) {
        double[] unknown = new double[names.size()];
        Arrays.fill(unknown, Double.NaN);
        double[][] correlations = new double[names.size()][];
        Arrays.fill(correlations, unknown);
        return new Estimates(names, values, unknown, correlations);
    }

    /** Whether any standard error exceeds its value. */
    boolean isAnyVague() {
        return IntStream.range(0, names.size()).anyMatch(i -> errors[i] > Math.abs(values[i]));
    }
}
