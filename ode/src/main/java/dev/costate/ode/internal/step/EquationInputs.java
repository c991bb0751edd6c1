package dev.costate.ode.internal.step;

/**
 * One thread's arrays for what {@link Equations} read besides their time and states. The caller fills them.
 *
 * @param driving values that the caller may change between steps
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record EquationInputs(double[] shared, double[] fixed, double[] driving) {}
