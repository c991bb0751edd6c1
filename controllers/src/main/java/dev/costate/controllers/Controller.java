package dev.costate.controllers;

import dev.costate.autodiff.Vec;
import dev.costate.ode.ModelBuilder;

/**
 * A control law u = g(t, x_c, y, r). A dynamic one declares its states x_c and their rates on the model, and a neural one
 * declares its networks there.
 *
 * @param <Y> the sensor's readings
 */
@FunctionalInterface
public interface Controller<Y> {
    /** The plant's input for the readings {@code y} and the reference {@code r}. */
    Vec control(ModelBuilder model, Y y, Vec r);
}
