package dev.costate.training.internal.run;

import dev.costate.ode.Parameters;
import dev.costate.ode.Run;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import dev.costate.ode.Span;
import dev.costate.ode.Status;
import dev.costate.training.Ending;
import dev.costate.training.TrainingResult;
import dev.costate.training.internal.checkpoint.TrainingRecovery;
import dev.costate.training.internal.evaluation.DistinctWarnings;
import dev.costate.training.internal.evaluation.EnsembleCost;
import dev.costate.training.internal.optimise.Iterate;
import dev.costate.training.internal.optimise.Termination;
import dev.costate.training.internal.optimise.Vectors;
import dev.costate.training.internal.stage.DrawnWeights;
import dev.costate.training.internal.stage.StageRun;
import dev.costate.training.internal.stage.StageSettings;
import dev.costate.training.internal.stage.TrainingState;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** One training run: takes the stages in turn, has checkpoints written, tells its observer, and reviews the result. */
public final class Trainer {
    private static final int ITERATIONS_BETWEEN_VALIDATIONS = 10;

    private final TrainingState state;
    private final Simulation simulation;
    private final EnsembleCost cost;
    private final @Nullable Scenarios validation;
    private final @Nullable TrainingRecovery recovery;
    private final TrainingObserver observer;
    private final List<String> warnings = new ArrayList<>();
    private final DistinctWarnings solverWarnings = new DistinctWarnings();

    private boolean stopped;
    private @Nullable String failure;
    /** The ending of a stage that failed at its first point, if there is one. */
    private @Nullable Ending unstarted;

    public Trainer(
            TrainingState state, @Nullable Scenarios validation, @Nullable Path checkpoint, TrainingObserver observer) {
        this.state = state;
        this.validation = validation;
        this.observer = observer;
        simulation = state.simulation;
        cost = state.cost;
        recovery = checkpoint == null ? null : new TrainingRecovery(checkpoint, state);
        // Bad save times would otherwise show only after all the work.
        simulation.saveTimes();
    }

    /** Trains from the start, or goes on from the checkpoint. */
    public TrainingOutcome run(boolean resumes) {
        StageRun run = resumes && recovery != null ? resume(recovery) : start();
        iterate(run);
        while (!stopped && state.stageIndex + 1 < state.stages.size()) {
            StageRun next = startNext(run);
            if (next == null) {
                break;
            }
            run = next;
            iterate(run);
        }
        if (recovery != null) {
            recovery.save(run);
        }
        return review(run);
    }

    private StageRun start() {
        StageRun run = state.newStage(0);
        DrawnWeights.ScaledStart scaled = DrawnWeights.scaleDown(run::evaluate, state.start.toArray(), state.drawn);
        if (scaled.halvings() > 0) {
            warnings.add("the drawn weights made scenarios diverge, so training started from 1/"
                    + (1 << scaled.halvings()) + " of them");
        }
        run.startAt(scaled.point());
        recordIteration("start", run);
        return run;
    }

    private StageRun resume(TrainingRecovery source) {
        StageRun run = source.restore();
        warnings.addAll(source.warnings());
        solverWarnings.addAll(cost.warnings());
        observer.resumed(List.copyOf(state.history));
        return run;
    }

    /** The stage after one that is over, or null if it fails at its first point. */
    private @Nullable StageRun startNext(StageRun earlier) {
        int index = state.stageIndex + 1;
        StageRun next = state.newStage(index);
        try {
            next.startFromBestOf(earlier);
        } catch (SolveException failed) {
            failure = "stage " + index + " cannot start: " + failed.getMessage();
            unstarted = new Ending(next.stage().name(), 0, false, failure);
            return null;
        }
        state.stageIndex = index;
        state.endings.add(earlier.ending());
        return next;
    }

    private void iterate(StageRun run) {
        while (!stopped && run.advance()) {
            recordIteration(run.stage().name(), run);
        }
        if (run.hasStepFailed()) {
            failure = run.stage().name() + " gave up after " + run.done() + " iterations, because "
                    + run.termination().reason();
        }
    }

    private void recordIteration(String optimizer, StageRun run) {
        int index = state.history.size();
        Iterate current = run.current();
        Parameters parameters = Parameters.of(simulation.model(), current.x());
        boolean validates = index % ITERATIONS_BETWEEN_VALIDATIONS == 0;
        var loss = new TrainingResult.Loss(
                index,
                optimizer,
                current.cost(),
                Vectors.norm(current.gradient()),
                current.diverged(),
                validates ? validate(current, run.span()) : OptionalDouble.empty());
        state.history.add(loss);
        solverWarnings.addAll(cost.warnings());
        if (recovery != null) {
            recovery.saveIfDue(run);
        }
        stopped = observer.iterated(loss, lastPlannedIndex(index - run.done()), parameters, run.best());
    }

    private int lastPlannedIndex(int beforeThisStage) {
        long planned = beforeThisStage;
        for (StageSettings remaining : state.stages.subList(state.stageIndex, state.stages.size())) {
            planned += remaining.stage().iterations();
        }
        return (int) Math.min(planned, Integer.MAX_VALUE);
    }

    private OptionalDouble validate(Iterate point, Span span) {
        if (validation == null) {
            return OptionalDouble.empty();
        }
        Iterate score = cost.score(point.x(), validation, span);
        return OptionalDouble.of(score.diverged() > 0 ? Double.POSITIVE_INFINITY : score.cost());
    }

    /** Simulates the best point over the whole span, and gathers the reasons to doubt it. */
    private TrainingOutcome review(StageRun last) {
        int tightenings = last.optimiser().tightenings();
        Iterate best = last.stage().horizon().isPresent()
                ? cost.score(last.best().x(), simulation.scenarios(), simulation.span(), cost.solver(tightenings))
                : last.result();
        Parameters parameters = Parameters.of(simulation.model(), best.x());
        List<Run> runs = simulation.run(parameters);
        runs.forEach(run -> solverWarnings.addAll(run.warnings()));
        warnings.addAll(solverWarnings.toList());
        reviewDivergence(best, runs);
        boolean stalled = last.termination().kind() == Termination.Kind.STALLED;
        if (stalled && !last.hasStepFailed()) {
            warnings.add(last.stage().name() + " has not converged: "
                    + last.termination().reason());
        }
        if (best.cost() != 0 && state.history.stream().allMatch(loss -> loss.gradientNorm() == 0)) {
            warnings.add(
                    "the gradient is exactly zero at the starting parameters, so nothing was trained; unless they are"
                            + " the minimum, start from other values");
        }
        var check = new CostCheck(cost, simulation, state.bounds, best, tightenings, runs);
        check.warning.ifPresent(warnings::add);
        List<Ending> endings = new ArrayList<>(state.endings);
        endings.add(last.ending());
        if (unstarted != null) {
            endings.add(unstarted);
        }
        var effort = new TrainingOutcome.Effort(cost.evaluations(), cost.vectorised(), state.seconds());
        return new TrainingOutcome(
                parameters,
                best,
                validate(best, simulation.span()),
                runs,
                List.copyOf(state.history),
                effort,
                List.copyOf(endings),
                stalled,
                check.cost,
                List.copyOf(warnings),
                failure);
    }

    private void reviewDivergence(Iterate best, List<Run> runs) {
        if (best.diverged() > 0) {
            String divergence = best.diverged() + " of " + runs.size()
                    + " scenarios diverge at the best parameters, and are left out of the cost" + firstFailure(runs);
            failure = failure == null ? divergence : failure + "; " + divergence;
            return;
        }
        long troubled =
                state.history.stream().filter(loss -> loss.diverged() > 0).count();
        if (troubled > 0) {
            warnings.add("scenarios diverged in " + troubled + " iterations, but none does at the best parameters");
        }
    }

    private String firstFailure(List<Run> runs) {
        for (int run = 0; run < runs.size(); run++) {
            if (runs.get(run).status() == Status.FAILED) {
                return "; first " + simulation.scenarios().describe(run) + ": "
                        + runs.get(run).message();
            }
        }
        return "";
    }
}
