package dev.costate.controllers;

import dev.costate.ode.ModelBuilder;

/**
 * What a controller can see of a plant: y = h(t, x). A sensor with dynamics, such as a lag, declares its own states.
 *
 * @param <X> the plant's state
 * @param <Y> the readings
 */
@FunctionalInterface
public interface Sensor<X, Y> {
    Y measure(ModelBuilder model, X x);

    /** Reads the whole state, exactly. */
    static <X> Sensor<X, X> fullState() {
        return (model, x) -> x;
    }
}
