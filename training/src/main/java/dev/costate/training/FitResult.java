package dev.costate.training;

import dev.costate.formats.ReportPage;
import dev.costate.ode.Parameters;
import dev.costate.training.internal.fit.Curves;
import dev.costate.training.internal.fit.Dataset;
import dev.costate.training.internal.fit.Observation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a fit found. An unknown is a free scalar parameter, or an initial state named as in {@code x(start)} and {@code x(start of 2)}. */
public final class FitResult {
    /**
     * One measured value beside the model's.
     *
     * @param residual observed less fitted, over any standard deviation and times the root of any weight
     */
    public record Residual(
            int experiment, double time, String output, double observed, double fitted, double residual) {}

    @SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
    record Estimates(List<String> names, double[] values, double[] errors, double[][] correlations) {}

    final String modelName;
    final List<Dataset> data;
    final Curves curves;

    private final Parameters parameters;
    private final Estimates estimates;
    private final List<Residual> residuals = new ArrayList<>();
    private final int iterations;
    private final List<String> warnings;
    private final @Nullable String failure;

    FitResult(
            String modelName,
            Parameters parameters,
            Estimates estimates,
            List<Dataset> data,
            Curves curves,
            int iterations,
            List<String> warnings,
            @Nullable String failure) {
        this.modelName = modelName;
        this.parameters = parameters;
        this.estimates = estimates;
        this.data = data;
        this.curves = curves;
        this.iterations = iterations;
        this.warnings = List.copyOf(warnings);
        this.failure = failure;
        double[] fitted = curves.atObservations();
        for (int experiment = 0; experiment < data.size(); experiment++) {
            for (Observation seen : data.get(experiment).observations()) {
                double value = fitted[residuals.size()];
                residuals.add(new Residual(
                        experiment,
                        seen.time(),
                        seen.output(),
                        seen.value(),
                        value,
                        (seen.value() - value) * seen.weight()));
            }
        }
    }

    /** All the model's parameters, with the fitted ones in their places. */
    public Parameters parameters() {
        return parameters;
    }

    /** The value of each unknown. */
    public Map<String, Double> estimates() {
        return byName(estimates.values());
    }

    /** For each unknown. It is infinite for one that the data cannot determine, and NaN where there is no estimate. */
    public Map<String, Double> standardErrors() {
        return byName(estimates.errors());
    }

    /** For each unknown, its correlation with each. */
    public Map<String, Map<String, Double>> correlations() {
        Map<String, Map<String, Double>> rows = new LinkedHashMap<>();
        estimates.names().forEach(name -> rows.put(name, byName(estimates.correlations()[rows.size()])));
        return Collections.unmodifiableMap(rows);
    }

    /** The sum of the squared {@link #residuals}, whatever the loss. */
    public double rss() {
        return residuals.stream()
                .mapToDouble(row -> row.residual() * row.residual())
                .sum();
    }

    /** By experiment, and then in order of time. */
    public List<Residual> residuals() {
        return Collections.unmodifiableList(residuals);
    }

    public int iterations() {
        return iterations;
    }

    /** Plain reasons to doubt the estimates, such as parameters that the data cannot determine. */
    public List<String> warnings() {
        return warnings;
    }

    /** Why the fit is not finished. The parameters are then the best that it reached. */
    public Optional<String> failure() {
        return Optional.ofNullable(failure);
    }

    /** A page with the estimates, the data against the fit, and the residuals. */
    public ReportPage report() {
        return FitReport.of(this);
    }

    private Map<String, Double> byName(double[] values) {
        Map<String, Double> named = new LinkedHashMap<>();
        estimates.names().forEach(name -> named.put(name, values[named.size()]));
        return Collections.unmodifiableMap(named);
    }
}
