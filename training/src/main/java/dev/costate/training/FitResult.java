package dev.costate.training;

import dev.costate.formats.ReportPage;
import dev.costate.ode.Parameters;
import dev.costate.training.internal.fit.FitOutcome;
import dev.costate.training.internal.report.FitReport;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What a fit found. An unknown is a free scalar parameter, or an initial state named as in {@code x(start)} and {@code x(start of 2)}. */
public final class FitResult {
    /**
     * One measured value beside the model's.
     *
     * @param residual observed less fitted, over any standard deviation and times the root of any weight
     */
    public record Residual(
            int experiment, double time, String output, double observed, double fitted, double residual) {}

    private final FitOutcome outcome;

    FitResult(FitOutcome outcome) {
        this.outcome = outcome;
    }

    /** All the model's parameters, with the fitted ones in their places. */
    public Parameters parameters() {
        return outcome.parameters();
    }

    /** The value of each unknown. */
    public Map<String, Double> estimates() {
        return byName(outcome.estimates().values());
    }

    /** For each unknown. It is infinite for one that the data cannot determine, and NaN where there is no estimate. */
    public Map<String, Double> standardErrors() {
        return byName(outcome.estimates().errors());
    }

    /** For each unknown, its correlation with each. */
    public Map<String, Map<String, Double>> correlations() {
        Map<String, Map<String, Double>> rows = new LinkedHashMap<>();
        outcome.estimates()
                .names()
                .forEach(name -> rows.put(name, byName(outcome.estimates().correlations()[rows.size()])));
        return Collections.unmodifiableMap(rows);
    }

    /** The sum of the squared {@link #residuals}, whatever the loss. */
    public double rss() {
        return residuals().stream()
                .mapToDouble(row -> row.residual() * row.residual())
                .sum();
    }

    /** By experiment, and then in order of time. */
    public List<Residual> residuals() {
        return outcome.residuals();
    }

    public int iterations() {
        return endings().stream().mapToInt(Ending::iterations).sum();
    }

    /** Whether the fit ended at a minimum. Without a network in the model, one that did not is a {@link #failure}. */
    public boolean converged() {
        return lastEnding().converged();
    }

    /** Why the last stage ended. */
    public String reason() {
        return lastEnding().reason();
    }

    /** Why each stage ended. Levenberg-Marquardt is a single stage. */
    public List<Ending> endings() {
        return outcome.endings();
    }

    /** Plain reasons to doubt the estimates, such as parameters that the data cannot determine. */
    public List<String> warnings() {
        return outcome.warnings();
    }

    /** Why the fit is not finished. The parameters are then the best that it reached. */
    public Optional<String> failure() {
        return Optional.ofNullable(outcome.failure());
    }

    /** A page with the estimates, the data against the fit, and the residuals. */
    public ReportPage report() {
        return FitReport.of(this, outcome);
    }

    private Ending lastEnding() {
        return endings().get(endings().size() - 1);
    }

    private Map<String, Double> byName(double[] values) {
        Map<String, Double> named = new LinkedHashMap<>();
        outcome.estimates().names().forEach(name -> named.put(name, values[named.size()]));
        return Collections.unmodifiableMap(named);
    }
}
