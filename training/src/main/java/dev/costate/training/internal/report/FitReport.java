package dev.costate.training.internal.report;

import dev.costate.formats.Chart;
import dev.costate.formats.ReportPage;
import dev.costate.formats.Series;
import dev.costate.ode.Run;
import dev.costate.training.FitResult;
import dev.costate.training.internal.fit.FitOutcome;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** The page for a fit. */
public final class FitReport {
    private static final int MOST_EXPERIMENTS = 24;

    private FitReport() {}

    public static ReportPage of(FitResult result, FitOutcome outcome) {
        ReportPage page = ReportPage.titled(outcome.modelName())
                .withFact("Sum of squares", String.format(Locale.ROOT, "%.6g", result.rss()))
                .withFact("Values", String.valueOf(result.residuals().size()));
        Map<String, Double> errors = result.standardErrors();
        for (Map.Entry<String, Double> estimate : result.estimates().entrySet()) {
            double error = errors.getOrDefault(estimate.getKey(), Double.NaN);
            page = page.withFact(estimate.getKey(), withError(estimate.getValue(), error));
        }
        page = result.failure().map(page::withNotice).orElse(page);
        for (String warning : result.warnings()) {
            page = page.withNotice(warning);
        }
        int experiments = outcome.data().size();
        if (experiments > MOST_EXPERIMENTS) {
            page = page.withNotice(
                    "The charts show the first " + MOST_EXPERIMENTS + " of " + experiments + " experiments.");
        }
        List<Chart> fits = new ArrayList<>();
        List<Chart> residuals = new ArrayList<>();
        for (int experiment = 0; experiment < Math.min(MOST_EXPERIMENTS, experiments); experiment++) {
            addCharts(outcome, experiment, fits, residuals);
        }
        return page.withSection("Data and fit", fits).withSection("Residuals", residuals);
    }

    private static String withError(double value, double error) {
        String text = String.format(Locale.ROOT, "%.6g", value);
        if (Double.isFinite(error)) {
            return text + String.format(Locale.ROOT, " \u00b1 %.2g", error);
        }
        return Double.isNaN(error) ? text : text + " (undetermined)";
    }

    private static void addCharts(FitOutcome outcome, int experiment, List<Chart> fits, List<Chart> residuals) {
        List<Run> segments = outcome.curves().dense(experiment);
        String suffix = outcome.data().size() == 1
                ? ""
                : " in experiment " + experiment + " "
                        + outcome.data().get(experiment).conditions();
        Map<String, List<FitResult.Residual>> byOutput = new LinkedHashMap<>();
        for (FitResult.Residual row : outcome.residuals()) {
            if (row.experiment() == experiment) {
                byOutput.computeIfAbsent(row.output(), unused -> new ArrayList<>())
                        .add(row);
            }
        }
        byOutput.forEach((output, rows) -> {
            Series curve = Series.of("fit", joined(segments, "t"), joined(segments, output));
            Series data = points("data", rows, FitResult.Residual::observed);
            Series misfit = points("residual", rows, FitResult.Residual::residual);
            fits.add(Chart.of(output + suffix, "t", List.of(curve, data)));
            residuals.add(Chart.of(output + suffix, "t", List.of(misfit)));
        });
    }

    private static Series points(
            String label, List<FitResult.Residual> rows, ToDoubleFunction<FitResult.Residual> value) {
        double[] times = rows.stream().mapToDouble(FitResult.Residual::time).toArray();
        double[] values = rows.stream().mapToDouble(value).toArray();
        return Series.of(label, times, values).asPoints();
    }

    private static double[] joined(List<Run> segments, String name) {
        return segments.stream()
                .flatMapToDouble(run -> Arrays.stream(run.signal(name)))
                .toArray();
    }
}
