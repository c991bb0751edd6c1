package dev.costate.training.internal.report;

import dev.costate.formats.Chart;
import dev.costate.formats.ReportPage;
import dev.costate.formats.Series;
import dev.costate.ode.Model;
import dev.costate.ode.PreciseRun;
import dev.costate.ode.Run;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Status;
import dev.costate.training.TrainingResult;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;

/** The parts of the pages for simulations and training: the loss curve, and every state and signal against time. */
public final class PageSections {
    private static final int MOST_RUNS = 100;
    private static final int MOST_CHARTS = 60;
    private static final int MOST_FAILURES = 5;

    /** What a page needs of a run. */
    private record Trace(Status status, String message, Function<String, double[]> signal) {}

    private PageSections() {}

    /** A page that begins with the figures and curves of a training run. */
    public static ReportPage withLoss(
            Simulation simulation, List<TrainingResult.Loss> history, double bestCost, double seconds) {
        double[] iterations =
                history.stream().mapToDouble(TrainingResult.Loss::iteration).toArray();
        double[] costs = history.stream().mapToDouble(TrainingResult.Loss::cost).toArray();
        double[] gradientNorms =
                history.stream().mapToDouble(TrainingResult.Loss::gradientNorm).toArray();
        List<Series> losses = new ArrayList<>(List.of(Series.of("cost", iterations, costs)));
        List<TrainingResult.Loss> validated = history.stream()
                .filter(loss -> loss.validationCost().isPresent())
                .toList();
        if (!validated.isEmpty()) {
            losses.add(Series.of(
                    "validation",
                    validated.stream()
                            .mapToDouble(TrainingResult.Loss::iteration)
                            .toArray(),
                    validated.stream()
                            .mapToDouble(loss -> loss.validationCost().orElseThrow())
                            .toArray()));
        }
        return ReportPage.titled(simulation.model().name())
                .withFact("Best cost", String.format(Locale.ROOT, "%.6g", bestCost))
                .withFact("Initial cost", String.format(Locale.ROOT, "%.6g", costs[0]))
                .withFact("Iterations", String.valueOf(history.size() - 1))
                .withFact("Time", String.format(Locale.ROOT, "%.1f s", seconds))
                .withSection(
                        "Training",
                        List.of(
                                Chart.of("Loss", "iteration", losses).withLogY(),
                                Chart.of(
                                                "Gradient norm",
                                                "iteration",
                                                List.of(Series.of("norm", iterations, gradientNorms)))
                                        .withLogY()));
    }

    /** Adds the charts of the simulation's runs. */
    public static ReportPage withRuns(ReportPage start, Simulation simulation, List<Run> runs, int nominal) {
        return withTraces(
                start,
                simulation,
                runs.stream()
                        .map(run -> new Trace(run.status(), run.message(), run::signal))
                        .toList(),
                nominal);
    }

    /** Adds the charts of runs in extended precision, rounded to doubles. */
    public static ReportPage withPreciseRuns(
            ReportPage start, Simulation simulation, List<PreciseRun> runs, int nominal) {
        List<Trace> traces = runs.stream()
                .map(run -> new Trace(run.status(), run.message(), name -> rounded(run, name)))
                .toList();
        return withTraces(start, simulation, traces, nominal);
    }

    private static double[] rounded(PreciseRun run, String name) {
        return run.signal(name).stream()
                .mapToDouble(value -> value.map(BigDecimal::doubleValue).orElse(Double.NaN))
                .toArray();
    }

    private static ReportPage withTraces(ReportPage start, Simulation simulation, List<Trace> runs, int nominal) {
        ReportPage page = withFailures(start, simulation.scenarios(), runs);
        Set<Integer> shown = new TreeSet<>(Set.of(Objects.checkIndex(nominal, runs.size())));
        int spread = runs.size() > MOST_RUNS ? MOST_RUNS - 1 : runs.size();
        for (long i = 0; i < spread; i++) {
            shown.add((int) (i * runs.size() / spread));
        }
        if (shown.size() < runs.size()) {
            page = page.withNotice("The charts show " + shown.size() + " of the " + runs.size() + " runs.");
        }
        if (runs.size() > 1) {
            page = page.withFact("Drawn boldly", simulation.scenarios().describe(nominal));
        }
        Model model = simulation.model();
        for (String heading : List.of("States", "Signals")) {
            List<String> names = heading.equals("States") ? model.stateNames() : model.signalNames();
            if (names.size() > MOST_CHARTS) {
                page = page.withNotice(heading + ": the first " + MOST_CHARTS + " of " + names.size() + " are shown.");
            }
            page = page.withSection(
                    heading,
                    names.stream()
                            .limit(MOST_CHARTS)
                            .map(name -> chart(name, simulation.scenarios(), runs, shown, nominal))
                            .toList());
        }
        return page;
    }

    private static Chart chart(String name, Scenarios scenarios, List<Trace> runs, Set<Integer> shown, int nominal) {
        List<Series> lines = new ArrayList<>();
        for (int run : shown) {
            Series line = Series.of(
                    runs.size() == 1 ? name : scenarios.describe(run),
                    runs.get(run).signal().apply("t"),
                    runs.get(run).signal().apply(name));
            lines.add(run == nominal && runs.size() > 1 ? line.highlighted() : line);
        }
        return Chart.of(name, "t", lines);
    }

    private static ReportPage withFailures(ReportPage start, Scenarios scenarios, List<Trace> runs) {
        ReportPage page = start;
        int failures = 0;
        for (int run = 0; run < runs.size(); run++) {
            if (runs.get(run).status() != Status.FAILED) {
                continue;
            }
            failures++;
            if (failures <= MOST_FAILURES) {
                page = page.withNotice((runs.size() == 1 ? "The run" : scenarios.describe(run)) + " failed: "
                        + runs.get(run).message());
            }
        }
        return failures > MOST_FAILURES ? page.withNotice(failures + " runs failed in all.") : page;
    }
}
