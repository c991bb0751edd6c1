package dev.costate.training;

import dev.costate.formats.Chart;
import dev.costate.formats.ReportPage;
import dev.costate.formats.Series;
import dev.costate.ode.internal.solve.SolvedRun;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The page for a fit. */
final class FitReport {
    private static final int MOST_EXPERIMENTS = 24;

    private FitReport() {}

    static ReportPage of(FitResult result) {
        ReportPage page = ReportPage.titled(result.modelName)
                .withFact("Sum of squares", String.format(Locale.ROOT, "%.6g", result.rss()))
                .withFact("Values", String.valueOf(result.residuals().size()));
        for (Map.Entry<String, Double> estimate : result.estimates().entrySet()) {
            double error = result.standardErrors().getOrDefault(estimate.getKey(), Double.NaN);
            page = page.withFact(
                    estimate.getKey(),
                    String.format(Locale.ROOT, "%.6g", estimate.getValue())
                            + (Double.isFinite(error)
                                    ? String.format(Locale.ROOT, " \u00b1 %.2g", error)
                                    : Double.isNaN(error) ? "" : " (undetermined)"));
        }
        for (String notice : Stream.concat(result.failure().stream(), result.warnings().stream())
                .toList()) {
            page = page.withNotice(notice);
        }
        if (result.data.size() > MOST_EXPERIMENTS) {
            page = page.withNotice(
                    "The charts show the first " + MOST_EXPERIMENTS + " of " + result.data.size() + " experiments.");
        }
        List<Chart> fits = new ArrayList<>();
        List<Chart> residuals = new ArrayList<>();
        for (int experiment = 0; experiment < Math.min(MOST_EXPERIMENTS, result.data.size()); experiment++) {
            addCharts(result, experiment, fits, residuals);
        }
        return page.withSection("Data and fit", fits).withSection("Residuals", residuals);
    }

    private static void addCharts(FitResult result, int experiment, List<Chart> fits, List<Chart> residuals) {
        List<SolvedRun> segments = result.curves.dense(experiment);
        String suffix = result.data.size() == 1
                ? ""
                : " in experiment " + experiment + " "
                        + result.data.get(experiment).conditions();
        result.residuals().stream()
                .filter(row -> row.experiment() == experiment)
                .collect(Collectors.groupingBy(FitResult.Residual::output, LinkedHashMap::new, Collectors.toList()))
                .forEach((output, rows) -> {
                    double[] times =
                            rows.stream().mapToDouble(FitResult.Residual::time).toArray();
                    fits.add(Chart.of(
                            output + suffix,
                            "t",
                            List.of(
                                    Series.of("fit", joined(segments, "t"), joined(segments, output)),
                                    Series.of(
                                                    "data",
                                                    times,
                                                    rows.stream()
                                                            .mapToDouble(FitResult.Residual::observed)
                                                            .toArray())
                                            .asPoints())));
                    residuals.add(Chart.of(
                            output + suffix,
                            "t",
                            List.of(Series.of(
                                            "residual",
                                            times,
                                            rows.stream()
                                                    .mapToDouble(FitResult.Residual::residual)
                                                    .toArray())
                                    .asPoints())));
                });
    }

    private static double[] joined(List<SolvedRun> segments, String name) {
        return segments.stream()
                .flatMapToDouble(run -> Arrays.stream(run.signal(name)))
                .toArray();
    }
}
