package dev.costate.training;

import dev.costate.formats.ReportPage;
import dev.costate.ode.PreciseRun;
import dev.costate.ode.Run;
import dev.costate.ode.Simulation;
import dev.costate.training.internal.report.PageSections;
import java.util.List;

/** Self-contained pages that show runs: every state and signal against time, and after training the loss curve. */
public final class Reports {
    private Reports() {}

    /** The page for a simulation's runs, with the one at index {@code nominal} drawn boldly. */
    public static ReportPage of(Simulation simulation, List<Run> runs, int nominal) {
        long steps = runs.stream().mapToLong(Run::steps).sum();
        ReportPage page = ReportPage.titled(simulation.model().name())
                .withFact("Runs", String.valueOf(runs.size()))
                .withFact("Method", simulation.solver().method().name())
                .withFact("Steps a run", String.valueOf(steps / runs.size()));
        return PageSections.withRuns(page, simulation, runs, nominal);
    }

    /** The page for runs in extended precision, which it rounds to doubles. */
    public static ReportPage ofPrecise(Simulation simulation, List<PreciseRun> runs, int nominal) {
        ReportPage page = ReportPage.titled(simulation.model().name())
                .withFact("Runs", String.valueOf(runs.size()))
                .withFact("Method", "Taylor series");
        return PageSections.withPreciseRuns(page, simulation, runs, nominal);
    }

    /** The page for a finished training run. */
    public static ReportPage of(Simulation simulation, TrainingResult result, int nominal) {
        ReportPage page = PageSections.withLoss(simulation, result.history(), result.cost(), result.seconds());
        page = result.failure().map(page::withNotice).orElse(page);
        for (String warning : result.warnings()) {
            page = page.withNotice(warning);
        }
        return PageSections.withRuns(
                page.withFact("Runs", String.valueOf(result.runs().size())), simulation, result.runs(), nominal);
    }
}
