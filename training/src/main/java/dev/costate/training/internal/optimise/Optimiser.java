package dev.costate.training.internal.optimise;

import dev.costate.ode.SolveException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An optimiser in progress. */
public interface Optimiser {
    /** Even the shortest step made a solve fail. */
    final class StepFailure extends RuntimeException {
        StepFailure(SolveException cause) {
            super(cause.getMessage(), cause);
        }
    }

    /**
     * The point after one more iteration than those done, or null if the search has ended. An iteration that tightens the solve
     * keeps the parameters.
     *
     * @throws StepFailure if no step can be evaluated
     */
    @Nullable
    Iterate step(Iterate current, int done);

    /** Why the search has ended, or null if it has not. */
    default @Nullable Termination termination() {
        return null;
    }

    /** How often it has tightened the solve. Costs compare only between equal counts. */
    default int tightenings() {
        return 0;
    }

    /** A gradient with each element scaled as the optimiser scales it to make a step. */
    default double[] inUnitsOfSteps(double[] gradient) {
        return gradient;
    }

    /** All that it has learnt so far. The arrays are valid until the next step. */
    List<double[]> state();

    /** Takes up the {@link #state} of an optimiser of the same kind. */
    void restore(List<double[]> state);
}
