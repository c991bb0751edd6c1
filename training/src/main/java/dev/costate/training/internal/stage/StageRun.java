package dev.costate.training.internal.stage;

import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Span;
import dev.costate.training.Ending;
import dev.costate.training.Stage;
import dev.costate.training.internal.evaluation.EnsembleCost;
import dev.costate.training.internal.optimise.CostFunction;
import dev.costate.training.internal.optimise.Iterate;
import dev.costate.training.internal.optimise.Optimiser;
import dev.costate.training.internal.optimise.ParameterBounds;
import dev.costate.training.internal.optimise.Termination;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One stage in progress: its batches and horizon, its optimiser, and the points that it has reached. */
public final class StageRun {
    /** With batches, parameters are scored on all scenarios once an epoch, but no more often than this. */
    private static final int FEWEST_BETWEEN_SCORES = 10;
    /** A stage that runs out of iterations has converged all the same below this {@link ParameterBounds#relativeGradient}. */
    private static final double GRADIENT_TOLERANCE = 1e-6;

    private final Stage stage;
    private final Span span;
    private final Optimiser optimiser;
    private final EnsembleCost cost;
    private final ParameterBounds bounds;
    private final Scenarios all;
    private final Batches batches;
    private Scenarios batch;
    private @Nullable Termination stepFailure;
    private int done;
    private Iterate current = new Iterate(new double[0], Double.NaN, new double[0], 0);
    private Iterate best = current;

    /**
     * A stage that has not yet started.
     *
     * @param drawn marks the weights that were drawn at random, if this stage is the first to move them
     * @param seed orders the batches
     */
    public StageRun(
            StageSettings settings,
            Simulation simulation,
            EnsembleCost cost,
            ParameterBounds bounds,
            boolean[] drawn,
            long seed) {
        this.cost = cost;
        this.bounds = bounds;
        stage = settings.stage();
        all = simulation.scenarios();
        span = stage.horizon().isPresent()
                ? simulation.span().until(stage.horizon().getAsDouble())
                : simulation.span();
        batches = new Batches(all, settings.batchSize(), seed);
        batch = batches.at(0);
        List<CostFunction> costFunctions = new ArrayList<>();
        for (int tightenings = 0; tightenings <= cost.mostTightenings(); tightenings++) {
            costFunctions.add(costFunction(tightenings));
        }
        optimiser = settings.optimisers().create(costFunctions, bounds, drawn, simulation.solver());
    }

    /** It reads the batch at each call, so it follows the iterations. */
    private CostFunction costFunction(int tightenings) {
        return x -> cost.at(x, batch, span, tightenings);
    }

    /** The cost and gradient on the present batch, by the solver that the optimiser has come to. */
    public Iterate evaluate(double[] x) {
        return cost.at(x, batch, span, optimiser.tightenings());
    }

    public void startAt(Iterate start) {
        current = start;
        best = batches.isWhole() ? start : cost.score(start.x(), all, span);
    }

    /** Starts from the best point of the stage before, which is evaluated again unless both have the same cost function. */
    public void startFromBestOf(StageRun earlier) {
        boolean sameCostFunction = batches.isWhole()
                && earlier.batches.isWhole()
                && earlier.optimiser.tightenings() == 0
                && stage.horizon().equals(earlier.stage.horizon());
        startAt(sameCostFunction ? earlier.best : evaluate(earlier.best.x()));
    }

    /** Goes on from what a checkpoint holds. */
    public void restore(int iterationsDone, Iterate savedCurrent, Iterate savedBest, List<double[]> optimiserState) {
        done = iterationsDone;
        batch = batches.at(done);
        current = savedCurrent;
        best = savedBest;
        optimiser.restore(optimiserState);
    }

    /** Takes one iteration, unless the stage is over. */
    public boolean advance() {
        if (done >= stage.iterations()) {
            return false;
        }
        batch = batches.at(done + 1);
        // Another batch has other scenarios to diverge, which says nothing against the step.
        Iterate from = batches.isWhole()
                ? current
                : new Iterate(current.x(), current.cost(), current.gradient(), Integer.MAX_VALUE);
        int tighteningsBefore = optimiser.tightenings();
        Iterate next;
        try {
            next = optimiser.step(from, done);
        } catch (Optimiser.StepFailure failure) {
            stepFailure = Termination.stalled("even its shortest step fails: " + failure.getMessage());
            return false;
        }
        if (next == null) {
            return false;
        }
        current = next;
        done++;
        Iterate candidate = candidateForBest();
        // A cost by a tighter solver cannot be compared with the earlier ones, so it replaces them.
        if (candidate.isBetterThan(best) || optimiser.tightenings() > tighteningsBefore) {
            best = candidate;
        }
        return true;
    }

    /** The current point on all scenarios, or the best one so far if no score is due. */
    private Iterate candidateForBest() {
        if (batches.isWhole()) {
            return current;
        }
        boolean isDue = done % Math.max(FEWEST_BETWEEN_SCORES, batches.perEpoch()) == 0 || done == stage.iterations();
        return isDue ? cost.score(current.x(), all, span) : best;
    }

    /** Takes all the iterations that it can. A stage whose step fails keeps its best point. */
    public void runToEnd() {
        boolean advanced = true;
        while (advanced) {
            advanced = advance();
        }
    }

    /** Whether it ended because no step could be evaluated. */
    public boolean hasStepFailed() {
        return stepFailure != null;
    }

    /** Why the stage is over. One that could still advance was stopped from outside. */
    public Termination termination() {
        Termination own = stepFailure != null ? stepFailure : optimiser.termination();
        if (own != null) {
            return own;
        }
        if (batches.isWhole() && bounds.relativeGradient(best) <= GRADIENT_TOLERANCE) {
            return Termination.converged("the slope is zero");
        }
        return Termination.limited(
                done < stage.iterations() ? "it was told to stop" : "it used all its " + done + " iterations");
    }

    public Ending ending() {
        Termination termination = termination();
        return new Ending(stage.name(), done, termination.isConverged(), termination.reason());
    }

    public Stage stage() {
        return stage;
    }

    public Span span() {
        return span;
    }

    public Optimiser optimiser() {
        return optimiser;
    }

    public int done() {
        return done;
    }

    public Iterate current() {
        return current;
    }

    public Iterate best() {
        return best;
    }
}
