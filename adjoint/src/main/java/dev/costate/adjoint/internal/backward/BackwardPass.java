package dev.costate.adjoint.internal.backward;

import dev.costate.ode.Solver;
import org.jspecify.annotations.Nullable;

/**
 * One reverse method: how the costates cross the smooth arcs of a run. All methods leave the jumps between the arcs to a
 * {@link TapeAdjoint}, which holds the costates before {@link #begin} and after {@link #finish}.
 */
public interface BackwardPass {
    /** Starts these lanes at the ends of their runs, after {@link TapeAdjoint#begin}. */
    void begin(Solver solver, int active);

    /** Goes back over all that the forward pass now has on record. Under checkpointing, that is one segment after another. */
    void reverseRecord(int active);

    /** Adds to the gradient what this pass has gathered itself, before {@link TapeAdjoint#finish}. */
    void finish(int active, double[] gradient);

    /** Why a lane's gradient may be inaccurate, or null. */
    default @Nullable String warning(int lane) {
        return null;
    }
}
