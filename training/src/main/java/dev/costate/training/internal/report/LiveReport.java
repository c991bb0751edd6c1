package dev.costate.training.internal.report;

import dev.costate.formats.OutputFiles;
import dev.costate.formats.ReportPage;
import dev.costate.ode.Simulation;
import dev.costate.training.Iteration;
import dev.costate.training.Listener;
import dev.costate.training.Reports;
import dev.costate.training.TrainingResult;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Rewrites a page every few seconds with the loss so far and the nominal scenario, and at the end with every scenario. */
public final class LiveReport implements Listener {
    private static final int SECONDS_BETWEEN_PAGES = 3;

    private final Simulation ensemble;
    private final Simulation followed;
    private final Path file;
    private final int nominal;
    private final List<TrainingResult.Loss> history = new ArrayList<>();
    private final long started = System.nanoTime();
    private double bestCost = Double.POSITIVE_INFINITY;
    private double nextPage;

    public LiveReport(Simulation ensemble, Path file, int nominal) {
        this.ensemble = ensemble;
        this.file = file;
        this.nominal = nominal;
        followed = ensemble.over(ensemble.scenarios().select(nominal), ensemble.span());
        OutputFiles.prepareFolder(file.toAbsolutePath().resolveSibling(""));
    }

    @Override
    public void iterated(Iteration iteration) {
        history.add(new TrainingResult.Loss(
                iteration.index(),
                iteration.optimizer(),
                iteration.cost(),
                iteration.gradientNorm(),
                iteration.diverged(),
                iteration.validationCost()));
        bestCost = Math.min(bestCost, iteration.cost());
        double now = seconds();
        if (now >= nextPage) {
            ReportPage page = PageSections.withLoss(ensemble, history, bestCost, now)
                    .withFact("Training", iteration.optimizer() + ", up to " + iteration.planned() + " iterations")
                    .withFact("Showing", ensemble.scenarios().describe(nominal));
            write(PageSections.withRuns(page, followed, followed.run(iteration.parameters()), 0)
                    .reloadingEvery(SECONDS_BETWEEN_PAGES));
            // However large the page, it takes at most a twentieth of the time.
            nextPage = now + Math.max(SECONDS_BETWEEN_PAGES, 20 * (seconds() - now));
        }
    }

    @Override
    public void resumed(List<TrainingResult.Loss> earlier) {
        history.addAll(earlier);
        earlier.forEach(loss -> bestCost = Math.min(bestCost, loss.cost()));
    }

    @Override
    public void finished(TrainingResult result) {
        write(Reports.of(ensemble, result, nominal));
    }

    /** A page that cannot be written must not cost the training run. */
    private void write(ReportPage page) {
        try {
            page.write(file);
        } catch (UncheckedIOException failure) {
            System.err.println("costate: " + failure.getMessage());
            nextPage = Double.POSITIVE_INFINITY;
        }
    }

    private double seconds() {
        return (System.nanoTime() - started) / 1e9;
    }
}
