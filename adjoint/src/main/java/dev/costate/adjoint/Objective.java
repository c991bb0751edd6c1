package dev.costate.adjoint;

import dev.costate.adjoint.internal.Evaluation;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameters;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import dev.costate.ode.internal.solve.Blocks;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A cost as a function of a model's parameters, with its gradient by the continuous adjoint.
 *
 * <p>An objective compiles on first use and keeps its workspace, so evaluate one many times rather than making many. Calls
 * from several threads take turns.
 */
public final class Objective implements Serializable {
    private final Simulation simulation;
    private final Cost cost;
    private final Solver backwardSolver;
    private final boolean dropsFailedRuns;

    /** Shared with the objectives that {@link #over} makes. */
    private transient @Nullable Map<Lanes, Evaluation> evaluations;

    private Objective(Simulation simulation, Cost cost, Solver backwardSolver, boolean dropsFailedRuns) {
        this.simulation = simulation;
        this.cost = cost;
        this.backwardSolver = backwardSolver;
        this.dropsFailedRuns = dropsFailedRuns;
    }

    /**
     * The cost over the simulation's scenarios and span, solved with its solver and threads.
     *
     * @throws ModelException if the cost uses something that the model does not have
     */
    public static Objective of(Simulation simulation, Cost cost) {
        cost.termsFor(simulation.model());
        return new Objective(simulation, cost, simulation.solver(), false);
    }

    /** Gives the backward pass its own tolerances and budget. By default it has those of the simulation. */
    public Objective backwardSolver(Solver solver) {
        return new Objective(simulation, cost, solver, dropsFailedRuns);
    }

    /**
     * Takes the mean over the scenarios whose forward pass succeeds, and lists the others in {@link Gradient#dropped}. By
     * default any failure is an error.
     */
    public Objective droppingFailedRuns() {
        return new Objective(simulation, cost, backwardSolver, true);
    }

    /** The same cost over other scenarios or another span, on the code that this objective has compiled. */
    public Objective over(Scenarios scenarios, Span span) {
        Objective changed = new Objective(simulation.over(scenarios, span), cost, backwardSolver, dropsFailedRuns);
        changed.evaluations = evaluations();
        return changed;
    }

    public Simulation simulation() {
        return simulation;
    }

    public Cost cost() {
        return cost;
    }

    /**
     * The cost alone, which needs no backward pass.
     *
     * @throws SolveException if a run fails or the cost is not finite
     */
    public double value(Parameters parameters) {
        return inTurn(evaluation -> evaluation.value(simulation, parameters));
    }

    /** Each scenario's own running and terminal cost, or NaN where its run fails. */
    public double[] runCosts(Parameters parameters) {
        return inTurn(evaluation -> evaluation.runCosts(simulation, parameters));
    }

    /**
     * The cost and its gradient.
     *
     * @throws SolveException if a forward or backward pass fails, or a result is not finite
     */
    public Gradient gradient(Parameters parameters) {
        return inTurn(evaluation -> evaluation.gradient(simulation, parameters));
    }

    private <T> T inTurn(Function<Evaluation, T> job) {
        Map<Lanes, Evaluation> shared = evaluations();
        synchronized (shared) {
            return job.apply(shared.computeIfAbsent(
                    new Blocks(simulation.scenarios().size()).lanes(),
                    lanes -> new Evaluation(
                            simulation, cost.termsFor(simulation.model()), backwardSolver, dropsFailedRuns)));
        }
    }

    private synchronized Map<Lanes, Evaluation> evaluations() {
        if (evaluations == null) {
            evaluations = new HashMap<>();
        }
        return evaluations;
    }
}
