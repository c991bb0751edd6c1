package dev.costate.training;

import dev.costate.adjoint.Adjoint;
import dev.costate.adjoint.Cost;
import dev.costate.adjoint.Objective;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameters;
import dev.costate.ode.Saving;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import dev.costate.training.internal.evaluation.EnsembleCost;
import dev.costate.training.internal.optimise.Iterate;
import dev.costate.training.internal.report.LiveReport;
import dev.costate.training.internal.report.ProgressBar;
import dev.costate.training.internal.run.Trainer;
import dev.costate.training.internal.run.TrainingObserver;
import dev.costate.training.internal.stage.TrainingState;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An immutable description of a training run. Each method that takes an argument returns a changed copy. */
public final class Training {
    private final Cost cost;
    private Simulation simulation;
    private Adjoint adjoint = Adjoint.interpolating();
    private @Nullable Parameters start;
    private List<Stage> stages = Stage.defaults();
    private long seed;
    private double tail = 1;
    private @Nullable Scenarios validation;
    private @Nullable Path checkpoint;
    private boolean resumes;
    private List<Function<Simulation, Listener>> listeners = List.of();
    private Predicate<Iteration> stop = iteration -> false;

    private Training(Simulation simulation, Cost cost) {
        this.simulation = simulation;
        this.cost = cost;
    }

    private Training(Training original) {
        cost = original.cost;
        simulation = original.simulation;
        adjoint = original.adjoint;
        start = original.start;
        stages = original.stages;
        seed = original.seed;
        tail = original.tail;
        validation = original.validation;
        checkpoint = original.checkpoint;
        resumes = original.resumes;
        listeners = original.listeners;
        stop = original.stop;
    }

    /** It still needs {@link #over}. By default it runs {@link Stage#defaults}, from seed 0. */
    public static Training of(Model model, Cost cost) {
        return of(Simulation.of(model), cost);
    }

    /** Trains over a simulation's scenarios and span, with its solver and threads. Its saving applies to the final runs. */
    public static Training of(Simulation simulation, Cost cost) {
        return new Training(simulation, cost);
    }

    public Training over(Span span) {
        return over(Scenarios.single(), span);
    }

    public Training over(Scenarios scenarios, Span span) {
        return changed(copy -> copy.simulation = simulation.over(scenarios, span));
    }

    public Training solver(Solver solver) {
        return changed(copy -> copy.simulation = simulation.solver(solver));
    }

    /** What to keep of the final runs. */
    public Training saving(Saving saving) {
        return changed(copy -> copy.simulation = simulation.saving(saving));
    }

    public Training stages(Stage... stages) {
        return stages(List.of(stages));
    }

    public Training stages(List<Stage> stages) {
        return changed(copy -> copy.stages = List.copyOf(stages));
    }

    /** Seeds the initial weights, unless {@link #from} gives them, and the order of batches. */
    public Training seed(long newSeed) {
        return changed(copy -> copy.seed = newSeed);
    }

    public Training adjoint(Adjoint method) {
        return changed(copy -> copy.adjoint = method);
    }

    /** Minimises the mean of the costliest share of the scenarios (CVaR). Choose it when the worst cases matter most. */
    public Training worstTail(double share) {
        if (!(share > 0 && share <= 1)) {
            throw new ModelException("the worst tail is a share above 0 and up to 1, not " + share);
        }
        return changed(copy -> copy.tail = share);
    }

    /** Reports the cost of these scenarios too. They have no say in the training. */
    public Training validation(Scenarios heldOut) {
        return changed(copy -> copy.validation = heldOut);
    }

    /** Writes a checkpoint to this file, whole or not at all, every few seconds and at the end. */
    public Training checkpoint(Path file) {
        return changed(copy -> copy.checkpoint = file);
    }

    /**
     * Goes on from this checkpoint and keeps writing it. The result has the same bits as that of an unbroken run. Stages may
     * have been lengthened or added; a checkpoint of any other model, cost, scenarios or solver is refused.
     */
    public Training resume(Path file) {
        return checkpoint(file).changed(copy -> copy.resumes = true);
    }

    /** Starts from these parameters, for example those of an earlier run. */
    public Training from(Parameters parameters) {
        return changed(copy -> copy.start = parameters);
    }

    /** Adds a callback for the start and for every iteration. */
    public Training listener(Listener listener) {
        return listening(unused -> listener);
    }

    /** Shows progress on standard error: a bar on a terminal, and otherwise a line now and then. */
    public Training progressBar() {
        return listening(unused -> new ProgressBar(System.err, ProgressBar.onTerminal()));
    }

    /**
     * Writes a self-contained page that follows the loss and one scenario while training runs, and then shows all of them.
     *
     * @param nominal the index of the scenario to follow
     */
    public Training report(Path file, int nominal) {
        return listening(solved -> new LiveReport(solved, file, nominal));
    }

    /** Ends training after the first iteration for which this holds. */
    public Training stopWhen(Predicate<Iteration> condition) {
        return changed(copy -> copy.stop = condition);
    }

    /**
     * Trains. A step that makes scenarios diverge is shortened. Those that diverge all the same are counted and reported.
     *
     * @throws dev.costate.ode.SolveException if every scenario diverges at the starting parameters
     */
    public TrainingResult run() {
        List<Listener> created =
                listeners.stream().map(listener -> listener.apply(simulation)).toList();
        var ensemble =
                new EnsembleCost(Objective.of(simulation, cost).adjoint(adjoint).droppingFailedRuns(), tail);
        Parameters first = start == null ? simulation.model().parameters(seed) : start;
        var state = new TrainingState(simulation, ensemble, Stages.settings(stages), first, seed);
        var trainer = new Trainer(state, validation, checkpoint, new ListenerRelay(created, stop));
        var result = new TrainingResult(trainer.run(resumes));
        created.forEach(listener -> listener.finished(result));
        return result;
    }

    private Training listening(Function<Simulation, Listener> listener) {
        return changed(copy -> copy.listeners =
                Stream.concat(listeners.stream(), Stream.of(listener)).toList());
    }

    private Training changed(Consumer<Training> change) {
        Training copy = new Training(this);
        change.accept(copy);
        return copy;
    }

    /** Tells the user's listeners what the trainer reports, and asks the stop condition. */
    private record ListenerRelay(List<Listener> listeners, Predicate<Iteration> stop) implements TrainingObserver {
        @Override
        public void resumed(List<TrainingResult.Loss> history) {
            listeners.forEach(listener -> listener.resumed(history));
        }

        @Override
        public boolean iterated(TrainingResult.Loss loss, int planned, Parameters parameters, Iterate best) {
            var iteration = new Iteration(loss, planned, parameters, best);
            listeners.forEach(listener -> listener.iterated(iteration));
            return stop.test(iteration);
        }
    }
}
