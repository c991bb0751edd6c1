package dev.costate.training;

/** Follows a training run, on the thread that runs it. */
@FunctionalInterface
public interface Listener {
    void iterated(Iteration iteration);

    /** Called once at the end, unless training throws. */
    default void finished(TrainingResult result) {}
}
