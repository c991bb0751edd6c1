package dev.costate.training.internal.stage;

import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Span;
import dev.costate.training.Adam;
import dev.costate.training.Ending;
import dev.costate.training.Stage;
import dev.costate.training.internal.evaluation.AccuracyChoice;
import dev.costate.training.internal.evaluation.EnsembleCost;
import dev.costate.training.internal.optimise.CostFunction;
import dev.costate.training.internal.optimise.Iterate;
import dev.costate.training.internal.optimise.Optimiser;
import dev.costate.training.internal.optimise.ParameterBounds;
import dev.costate.training.internal.optimise.Termination;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoublePredicate;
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
    private final AccuracyChoice accuracy;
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
        accuracy = new AccuracyChoice((x, solver) -> cost.solve(x, batch, span, solver), cost, settings.accuracy());
        List<CostFunction> costFunctions = new ArrayList<>();
        costFunctions.add(x -> accuracy.at(x, current.diverged()));
        for (int tightenings = 1; tightenings <= cost.mostTightenings(); tightenings++) {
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

    /** Whether a point has a cost that passes the test, by one of the solvers that the stage may have taken for it. */
    public boolean hasCost(double[] x, DoublePredicate test) {
        if (accuracy.hasBeenRough() && test.test(accuracy.costByChosenSolver(x))) {
            return true;
        }
        return test.test(evaluate(x).cost());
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
                && !earlier.accuracy.hasBeenRough()
                && stage.horizon().equals(earlier.stage.horizon());
        startAt(sameCostFunction ? earlier.best : evaluate(earlier.best.x()));
    }

    /** Goes on from what a checkpoint holds. */
    public void restore(int iterationsDone, Iterate savedCurrent, Iterate savedBest, List<double[]> savedState) {
        done = iterationsDone;
        batch = batches.at(done);
        current = savedCurrent;
        best = savedBest;
        boolean holdsAccuracy =
                stage instanceof Adam && savedState.size() > optimiser.state().size();
        optimiser.restore(savedState);
        if (holdsAccuracy) {
            accuracy.restore(savedState.get(savedState.size() - 1));
        }
    }

    /** What a checkpoint keeps besides the points: the optimiser's state, and then that of the accuracy if it has ever mattered. */
    public List<double[]> state() {
        List<double[]> state = new ArrayList<>(optimiser.state());
        if (accuracy.hasBeenRough()) {
            state.add(accuracy.state());
        }
        return state;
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
        done++;
        current = accuracy.review(next, done, optimiser::inUnitsOfSteps);
        if (accuracy.hasFailedCheck()) {
            best = result();
        }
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

    /** The best point so far. Its cost may be that of a rough solver. */
    public Iterate best() {
        return best;
    }

    /** The best point, with the cost that the given solver finds there. */
    public Iterate result() {
        return accuracy.hasBeenRough() && batches.isWhole() ? rescored(best) : best;
    }

    private Iterate rescored(Iterate point) {
        Iterate score = cost.score(point.x(), all, span);
        return new Iterate(point.x(), score.cost(), point.gradient(), score.diverged());
    }
}
