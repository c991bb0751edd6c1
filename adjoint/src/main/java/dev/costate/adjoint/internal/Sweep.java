package dev.costate.adjoint.internal;

import dev.costate.ode.Solver;
import org.jspecify.annotations.Nullable;

/** Carries a {@link Reversal}'s costates back over what a forward pass has stored. */
interface Sweep {
    /** Follows the reversal's beginning. */
    void begin(Solver solver, int active);

    /** Goes back over all that is stored now. A checkpointed run calls it for one stretch after another. */
    void cover(int active);

    /** Adds the parameters' shares that it has gathered itself. */
    void finish(int active, double[] gradient);

    /** Why a lane's gradient may be inaccurate, or null. */
    default @Nullable String warning(int lane) {
        return null;
    }
}
