package dev.costate.ode;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.internal.ExprList;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.model.ManifoldProjection;
import dev.costate.ode.internal.model.Rule;
import dev.costate.ode.internal.model.Structure;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What happens when an event fires or a clock ticks. All values and the stop condition read the states from before the
 * change, and actions run after it. At one instant events run first, then clocks, then step callbacks, each in the order
 * of declaration.
 */
public final class Trigger {
    private final ModelBuilder builder;
    private final String name;
    private Cause cause;
    private final Map<Expr, Expr> values = new LinkedHashMap<>();
    private final List<Action> actions = new ArrayList<>();
    private Expr stopCondition = constant(0);

    Trigger(ModelBuilder builder, String name, Cause cause) {
        this.builder = builder;
        this.name = name;
        this.cause = cause;
    }

    /** Gives a continuous or discrete state a new value. */
    public Trigger set(Expr state, Expr value) {
        builder.requireState(state, "can be set");
        ModelBuilder.requireScalar("the new value of '" + state + "'", value);
        if (values.putIfAbsent(state, value) != null) {
            throw new ModelException(cause.describe(name) + " sets '" + state + "' twice");
        }
        return this;
    }

    public Trigger set(Expr state, double value) {
        return set(state, constant(value));
    }

    public Trigger set(Expr state, String formula) {
        return set(state, builder.formula(formula));
    }

    /** Sets each element of a structured state. */
    public <S> Trigger set(S state, S value) {
        Structure.pair(state, value, this::set);
        return this;
    }

    /**
     * Moves these states to the nearest point at which the constraints are zero. Choose it with {@link
     * ModelBuilder#everySteps} to keep a quaternion's length or an energy from drifting. It takes three Gauss-Newton
     * steps, which remove a relative drift of up to about 1e-2.
     */
    public Trigger project(Vec states, Expr... constraints) {
        states.forEach(state -> builder.requireState(state, "can be projected"));
        return set(states, ManifoldProjection.onto(Vec.of(constraints), states));
    }

    /** Ends the run after this instant, with the status {@link Status#STOPPED}. */
    public Trigger stop() {
        return stopIf(constant(1));
    }

    /** Stops if the condition is not zero. */
    public Trigger stopIf(Expr condition) {
        ModelBuilder.requireScalar("a stop condition", condition);
        stopCondition = stopCondition.or(condition);
        return this;
    }

    public Trigger stopIf(String formula) {
        return stopIf(builder.formula(formula));
    }

    /**
     * Follows an event's guard by nine samples in each step, and not by bounds. Choose it for a long formula whose terms
     * largely cancel, which is slow to bound, and only if it varies no faster than the states: samples can miss a narrow dip.
     */
    public Trigger sampled() {
        if (!(cause instanceof Cause.Crossing crossing)) {
            throw new ModelException(cause.describe(name) + " has no guard to sample");
        }
        cause = new Cause.Crossing(crossing.guard(), crossing.direction(), crossing.isCondition(), true);
        return this;
    }

    public Trigger run(Action action) {
        actions.add(action);
        return this;
    }

    Rule toRule() {
        List<Expr> results = new ArrayList<>(List.of(stopCondition));
        results.addAll(values.values());
        return new Rule(name, cause, List.copyOf(values.keySet()), new ExprList(results), List.copyOf(actions));
    }
}
