package dev.costate.adjoint.internal.problem;

import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import java.io.Serializable;

/**
 * How an objective is evaluated, apart from its simulation.
 *
 * @param storedSteps how many steps the checkpointed method stores at a time. The other methods ignore it.
 * @param backwardSolver solves for the costates, or for the forward sensitivities
 * @param followsSimulation whether each evaluation takes its simulation's solver in place of that one, with the same method
 */
public record GradientOptions(
        GradientMethod method,
        int storedSteps,
        Solver backwardSolver,
        boolean followsSimulation,
        boolean dropsFailedRuns)
        implements Serializable {
    /** These options with the interpolating adjoint as their method. */
    public GradientOptions interpolating() {
        return new GradientOptions(GradientMethod.INTERPOLATING, 0, backwardSolver, followsSimulation, dropsFailedRuns);
    }

    /** The solver of the second pass in an evaluation over this simulation. */
    public Solver backwardSolver(Simulation simulation) {
        return followsSimulation ? simulation.solver() : backwardSolver;
    }
}
