package dev.costate.training.internal.run;

import dev.costate.ode.Parameters;
import dev.costate.ode.Run;
import dev.costate.training.Ending;
import dev.costate.training.TrainingResult;
import dev.costate.training.internal.optimise.Iterate;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * All that a {@link TrainingResult} tells.
 *
 * @param stalled whether the last stage found no way on from a point that is no minimum
 * @param checkedCost the cost of the best point by an independent, stricter solve
 */
public record TrainingOutcome(
        Parameters parameters,
        Iterate best,
        OptionalDouble validationCost,
        List<Run> runs,
        List<TrainingResult.Loss> history,
        Effort effort,
        List<Ending> endings,
        boolean stalled,
        double checkedCost,
        List<String> warnings,
        @Nullable String failure) {
    /** What the training took. */
    public record Effort(int evaluations, boolean vectorised, double seconds) {}
}
