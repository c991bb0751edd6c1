package dev.costate.adjoint;

import dev.costate.ode.Parameters;
import java.util.List;
import java.util.Map;

/** A cost and its derivatives. Only Costate implements this interface. */
public interface Gradient {
    /** The mean of the scenarios' costs, plus the regulariser. */
    double cost();

    /** The derivative of the cost with respect to each parameter. Frozen ones are not differentiated, and read as zero. */
    Parameters parameters();

    /** One scenario's own cost, without the regulariser. */
    double runCost(int run);

    /** The derivative of {@link #runCost} with respect to the initial value of a state. */
    double initialState(int run, String state);

    /** The derivative of {@link #runCost} with respect to the end of the span. It is zero for a run that stops before then. */
    double endTime(int run);

    /** Reasons to doubt the gradient or the runs behind it. A sound evaluation has none. */
    List<String> warnings();

    /** The scenarios left out under {@link Objective#droppingFailedRuns}, each with its reason. */
    Map<Integer, String> dropped();

    /** How many steps the forward solves tried, over all scenarios. Unlike a time, this measure of the work is the same in every run. */
    long steps();

    /** Whether the whole evaluation ran on SIMD code. */
    boolean vectorised();
}
