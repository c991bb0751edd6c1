package dev.costate.controllers;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.ode.ModelBuilder;
import java.util.List;

/**
 * The signals of a plant under feedback, from which to write a cost. The structure and the names are those of Cho and
 * Shin, arXiv:2201.06262.
 *
 * @param t the time
 * @param x the plant's state
 * @param y the sensor's readings
 * @param xc the states that the controller declared
 * @param u the plant's input
 * @param r the reference
 */
public record ClosedLoop<X, Y>(Expr t, X x, Y y, Vec xc, Vec u, Vec r) {
    /** Adds the three parts to the model and connects them. Readings cannot depend on the input, so there is no algebraic loop. */
    public static <X, Y> ClosedLoop<X, Y> of(
            ModelBuilder model, Plant<X> plant, Sensor<X, Y> sensor, Controller<Y> controller, Expr... reference) {
        Vec r = Vec.of(reference);
        X x = plant.state(model);
        Y y = sensor.measure(model, x);
        int statesBefore = model.states().size();
        Vec u = controller.control(model, y, r);
        List<Expr> states = model.states().toList();
        plant.drive(model, x, u);
        return new ClosedLoop<>(model.time(), x, y, Vec.of(states.subList(statesBefore, states.size())), u, r);
    }
}
