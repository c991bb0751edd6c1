package dev.costate.ode;

/** One scenario's solution. A name is that of a state or a signal. Only Costate implements this interface. */
public interface Run {
    Status status();

    /** Why the run ended early, or else empty. */
    String message();

    /** The time reached. */
    double endTime();

    /** The number of accepted steps. */
    long steps();

    long rejectedSteps();

    /** The saved times, in the order reached. */
    double[] times();

    /** The values at the saved times. */
    double[] signal(String name);

    /** The value at {@link #endTime}, whether or not that was saved. */
    double finalValue(String name);

    /** The value at any time that the run covered. It needs {@link Saving#dense}. */
    double at(double time, String name);
}
