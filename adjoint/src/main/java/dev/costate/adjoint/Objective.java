package dev.costate.adjoint;

import dev.costate.adjoint.internal.Evaluation;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameters;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import dev.costate.ode.Solver;
import java.io.Serializable;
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
    private transient @Nullable Evaluation evaluation;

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
    public synchronized double value(Parameters parameters) {
        return evaluation().value(parameters);
    }

    /**
     * The cost and its gradient.
     *
     * @throws SolveException if a forward or backward pass fails, or a result is not finite
     */
    public synchronized Gradient gradient(Parameters parameters) {
        return evaluation().gradient(parameters);
    }

    private Evaluation evaluation() {
        if (evaluation == null) {
            evaluation = new Evaluation(simulation, cost.termsFor(simulation.model()), backwardSolver, dropsFailedRuns);
        }
        return evaluation;
    }
}
