package dev.costate.training.internal;

import dev.costate.ode.SolveException;
import java.util.List;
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
     * The point after one more iteration than those done, or null if there is nothing to gain.
     *
     * @throws Blocked if no step can be evaluated
     */
    @Nullable
    Point step(Point current, int done);

    /** All that it has learnt so far. The arrays are valid until the next step. */
    List<double[]> memory();

    /** Takes up the memory of a search of the same kind. */
    void recall(List<double[]> memory);
}
