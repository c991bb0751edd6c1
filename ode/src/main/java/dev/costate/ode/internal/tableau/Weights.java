package dev.costate.ode.internal.tableau;

import java.io.Serializable;

/**
 * One linear combination of a step's slopes. A row moves by h times the sum of {@code slopes} times its own slopes,
 * unless it is a position of a second-order method. That moves by h {@code drift} times its velocity, plus h squared
 * times the sum of {@code forces} times its velocity's slopes. Missing weights are zero.
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
public record Weights(double[] slopes, double drift, double[] forces) implements Serializable {
    public static Weights of(double... slopes) {
        return new Weights(slopes, 0, new double[0]);
    }

    public double slope(int stage) {
        return stage < slopes.length ? slopes[stage] : 0;
    }
}
