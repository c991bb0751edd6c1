package dev.costate.training.internal;

import dev.costate.ode.SolveException;
import org.jspecify.annotations.Nullable;

/** An optimiser in progress. */
public interface Search {
    /** Even the shortest step made a solve fail. */
    final class Blocked extends RuntimeException {
        Blocked(SolveException cause) {
            super(cause.getMessage(), cause);
        }
    }

    /**
     * The point after one more iteration, or null if there is nothing to gain.
     *
     * @throws Blocked if no step can be evaluated
     */
    @Nullable
    Point step(Point current);
}
