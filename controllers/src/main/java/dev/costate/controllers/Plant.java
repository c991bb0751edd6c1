package dev.costate.controllers;

import dev.costate.autodiff.Vec;
import dev.costate.ode.ModelBuilder;

/**
 * The system to be controlled: dx/dt = f(t, x, u). Each method runs once, to describe the equations.
 *
 * @param <X> its state, for example a record of expressions
 */
public interface Plant<X> {
    /** Declares the states, with their initial values. */
    X state(ModelBuilder model);

    /** Gives each of the states its rate under the input {@code u}. */
    void drive(ModelBuilder model, X x, Vec u);
}
