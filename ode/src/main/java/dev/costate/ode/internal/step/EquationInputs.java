package dev.costate.ode.internal.step;

/** One thread's arrays for what {@link Equations} read besides their time and states. The caller fills them. */
public class EquationInputs {
    final double[] shared;
    final double[] fixed;
    final double[] driving;

    public EquationInputs(double[] shared, double[] fixed, double[] driving) {
        this.shared = shared;
        this.fixed = fixed;
        this.driving = driving;
    }

    /** Makes the driving values valid for the times in the first row of {@code time}. It precedes every evaluation. */
    public void seek(double[] time, int active) {}
}
