package dev.costate.training.internal.optimise;

import dev.costate.ode.SolveException;

/** The function that an optimiser minimises. */
public interface CostFunction {
    /**
     * Evaluates the cost and its gradient.
     *
     * @throws SolveException where it has none
     */
    Iterate at(double[] x);
}
