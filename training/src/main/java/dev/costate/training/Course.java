package dev.costate.training;

import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Span;
import dev.costate.training.internal.Batches;
import dev.costate.training.internal.Box;
import dev.costate.training.internal.EnsembleCost;
import dev.costate.training.internal.Point;
import dev.costate.training.internal.Search;

/** One stage in progress: its batches and horizon, its search, and the points that it has reached. */
final class Course {
    /** With batches, parameters are judged on all scenarios once an epoch, but no more often than this. */
    private static final int FEWEST_BETWEEN_SCORES = 10;

    final Stage stage;
    final Span span;
    final Search search;

    private final EnsembleCost cost;
    private final Scenarios all;
    private final Batches batches;
    private Scenarios batch;
    int done;
    Point current = new Point(new double[0], Double.NaN, new double[0], 0);
    Point best = current;

    Course(Stage stage, Simulation simulation, EnsembleCost cost, Box box, boolean[] drawn, long seed) {
        this.stage = stage;
        this.cost = cost;
        all = simulation.scenarios();
        span = stage.horizon().isPresent()
                ? simulation.span().until(stage.horizon().getAsDouble())
                : simulation.span();
        batches = new Batches(all, stage instanceof Adam adam ? adam.batch() : all.size(), seed);
        batch = batches.at(0);
        search = Stages.search(stage, this::evaluate, box, drawn, simulation.solver());
    }

    /** On the present batch. */
    Point evaluate(double[] x) {
        return cost.at(x, batch, span);
    }

    void begin(Point start) {
        current = start;
        best = batches.isWhole() ? start : cost.score(start.x(), all, span);
    }

    void beginAfter(Course earlier) {
        boolean alike = batches.isWhole()
                && earlier.batches.isWhole()
                && stage.horizon().equals(earlier.stage.horizon());
        begin(alike ? earlier.best : evaluate(earlier.best.x()));
    }

    void resume(Checkpoint saved) {
        done = saved.done();
        batch = batches.at(done);
        current = saved.current();
        best = saved.best();
        search.recall(saved.memory());
    }

    /**
     * Takes one iteration, unless the stage is over.
     *
     * @throws Search.Blocked if no step can be evaluated
     */
    boolean advance() {
        if (done >= stage.iterations()) {
            return false;
        }
        batch = batches.at(done + 1);
        // Another batch has other scenarios to diverge, which says nothing against the step.
        Point from = batches.isWhole()
                ? current
                : new Point(current.x(), current.cost(), current.gradient(), Integer.MAX_VALUE);
        Point next = search.step(from, done);
        if (next == null) {
            return false;
        }
        current = next;
        done++;
        boolean scores = done % Math.max(FEWEST_BETWEEN_SCORES, batches.perEpoch()) == 0 || done == stage.iterations();
        Point candidate = batches.isWhole() ? next : scores ? cost.score(next.x(), all, span) : best;
        best = candidate.isBetterThan(best) ? candidate : best;
        return true;
    }

    /** Takes all the iterations that it can. A search that is blocked keeps its best point. */
    void finish() {
        try {
            while (advance()) {
                // Nobody listens.
            }
        } catch (Search.Blocked blocked) {
            done = stage.iterations();
        }
    }
}
