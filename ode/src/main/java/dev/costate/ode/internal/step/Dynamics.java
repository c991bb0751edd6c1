package dev.costate.ode.internal.step;

/** A system of differential equations, in lanes. */
public interface Dynamics {
    /** Computes rates for a set of lanes. */
    interface Rates {
        void evaluate(int active);
    }

    /** Ties one stage of a method to its arrays: one row of time, and a row of state and of rates for each equation. */
    Rates bind(int stage, double[] time, double[] state, double[] rates);

    /** What to call an equation in a message. */
    String describe(int row);
}
