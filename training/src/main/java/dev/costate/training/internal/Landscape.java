package dev.costate.training.internal;

import dev.costate.ode.SolveException;

/** The function that a search minimises. */
public interface Landscape {
    /**
     * Evaluates the cost and its gradient.
     *
     * @throws SolveException where it has none
     */
    Point at(double[] x);
}
