package dev.costate.ode.internal.step;

import java.util.List;

/**
 * A stepper with dense output, which is what events, saving and adjoints need. Its attempts also fill the workspace's error
 * control, and its commits leave the rates at the new start in the workspace.
 */
public interface DenseStepper extends Stepper {
    /** A point at which an attempt evaluated the rates. Each array has the layout of the workspace's lanes. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Evaluation(double[] time, double[] state, double[] rates) {}

    /** Fills the workspace's record with the interpolants of the attempts. It comes before they are committed. */
    void interpolate(int accepted);

    /** For each quadrature node, the array that {@link #integrate} fills with the byproducts there. */
    List<double[]> byproducts();

    /** Evaluates the byproducts at the quadrature nodes of the attempts. They stay valid until those are committed. */
    void integrate(int accepted);

    /** Saves or restores whatever the next steps depend on, beyond the workspace. */
    void exchange(Snapshot snapshot);

    /** For a diagnosis, the evaluations of a lane's last attempt in their order. It may allocate. */
    List<Evaluation> evaluations(int lane);

    /** For a diagnosis, a number in proportion to one row's error in the last attempt, or 0 if there is no estimate. */
    double errorEstimate(int row, int lane);

    /** For a diagnosis, how far along the negative real axis the method is stable, or infinity if stiffness is not its limit. */
    double stabilityLimit();
}
