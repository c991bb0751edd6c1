package dev.costate.adjoint;

import dev.costate.ode.Parameters;
import java.util.Map;

/** A cost and its derivatives. Only Costate implements this interface. */
public interface Gradient {
    double cost();

    /** The derivative of the cost with respect to each parameter. Frozen ones are not differentiated, and read as zero. */
    Parameters parameters();

    /** One scenario's own running and terminal cost. */
    double runCost(int run);

    /** The derivative of {@link #runCost} with respect to the initial value of a state. */
    double initialState(int run, String state);

    /** The scenarios left out under {@link Objective#droppingFailedRuns}, each with its reason. */
    Map<Integer, String> dropped();

    /** Whether the whole evaluation ran on SIMD code. */
    boolean vectorised();
}
