package dev.costate.training.internal.run;

import dev.costate.ode.Parameters;
import dev.costate.training.TrainingResult;
import dev.costate.training.internal.optimise.Iterate;
import java.util.List;

/** Follows a {@link Trainer}, on the thread that runs it. */
public interface TrainingObserver {
    /** Called first, with the iterations that a checkpoint holds, when training resumes from one. */
    void resumed(List<TrainingResult.Loss> history);

    /**
     * Called for the start and after every iteration.
     *
     * @param planned the index of the last iteration, unless a stage ends early
     * @param best the best point of the stage so far
     * @return whether training is to stop
     */
    boolean iterated(TrainingResult.Loss loss, int planned, Parameters parameters, Iterate best);
}
