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

    /**
     * This law, computed at the start and every period after it, and held in between. The held input is the discrete
     * vector state of this name. States that the law declares still move continuously.
     */
    default Controller<Y> sampled(String name, double period) {
        return (model, y, r) -> {
            // The law comes first, so that a clock within it ticks before this one reads it.
            Vec fresh = control(model, y, r);
            Vec held = model.discreteState(name, Vec.constants(new double[fresh.size()]));
            model.every(period).set(held, fresh);
            return held;
        };
    }

    /** The sum of two laws' inputs, such as a feed-forward term and a sampled feedback. */
    default Controller<Y> plus(Controller<Y> other) {
        return (model, y, r) -> control(model, y, r).plus(other.control(model, y, r));
    }

    /** This law with its states, networks and signals in a scope. Choose it to use one law twice. */
    default Controller<Y> in(String scope) {
        return (model, y, r) -> control(model.scope(scope), y, r);
    }
}
