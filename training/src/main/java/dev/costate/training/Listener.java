package dev.costate.training;

import java.util.List;

/** Follows a training run, on the thread that runs it. */
@FunctionalInterface
public interface Listener {
    void iterated(Iteration iteration);

    /** Called first, with the iterations that a checkpoint holds, when training resumes from one. */
    default void resumed(List<TrainingResult.Loss> history) {}

    /** Called once at the end, unless training throws. */
    default void finished(TrainingResult result) {}
}
