package dev.costate.ode.internal.step;

/**
 * One thread's way to take a step in a set of lanes, on the arrays of a {@link StepWorkspace}. Each family of methods has one
 * implementation. A stepper decides nothing: its driver sets the clock, and accepts or rejects the result.
 */
public interface Stepper {
    /** Takes note of new shared and fixed values. */
    void prepare(int active);

    /** Takes note that the workspace holds a state for this lane which the last step did not leave there. */
    void restart(int lane);

    /**
     * Tries the step that the clock gives, from the workspace's state and its rates. It fills the next state, and leaves those
     * at the start as they are.
     */
    void attempt(int active);

    /** Makes the end of the attempt the start of the next in the accepted lanes, and keeps the start in the rejected ones. */
    void commit(int accepted, int rejected);
}
