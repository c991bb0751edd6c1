package dev.costate.training;

import dev.costate.adjoint.Cost;
import dev.costate.adjoint.Objective;
import dev.costate.ode.Model;
import dev.costate.ode.Parameters;
import dev.costate.ode.Saving;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** An immutable description of a training run. Each method that takes an argument returns a changed copy. */
public final class Training {
    private final Cost cost;
    private Simulation simulation;
    private List<Stage> stages = List.of(Adam.rate(0.01).iterations(100), Lbfgs.iterations(100));
    private Parameters start;
    private List<Function<Simulation, Listener>> listeners = List.of();
    private Predicate<Iteration> stop = iteration -> false;

    private Training(Simulation simulation, Cost cost, Parameters start) {
        this.simulation = simulation;
        this.cost = cost;
        this.start = start;
    }

    /** It still needs {@link #over}. By default it runs Adam at 0.01 and then L-BFGS, 100 iterations each, from seed 0. */
    public static Training of(Model model, Cost cost) {
        return of(Simulation.of(model), cost);
    }

    /** Trains over a simulation's scenarios and span, with its solver and threads. Its saving applies to the final runs. */
    public static Training of(Simulation simulation, Cost cost) {
        return new Training(simulation, cost, simulation.model().parameters());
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

    /** Starts from weights drawn from this seed. */
    public Training seed(long seed) {
        return from(simulation.model().parameters(seed));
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
     * Trains. A step that makes a solve fail is shortened and tried again.
     *
     * @throws SolveException if the cost has no gradient at the starting parameters
     */
    public TrainingResult run() {
        List<Listener> created =
                listeners.stream().map(listener -> listener.apply(simulation)).toList();
        return new Trainer(Objective.of(simulation, cost), stages, created, stop).run(start);
    }

    private Training listening(Function<Simulation, Listener> listener) {
        return changed(copy -> copy.listeners =
                Stream.concat(listeners.stream(), Stream.of(listener)).toList());
    }

    private Training changed(Consumer<Training> change) {
        Training copy = new Training(simulation, cost, start);
        copy.stages = stages;
        copy.listeners = listeners;
        copy.stop = stop;
        change.accept(copy);
        return copy;
    }
}
