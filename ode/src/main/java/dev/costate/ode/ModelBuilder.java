package dev.costate.ode;

import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Formula;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Mat;
import dev.costate.autodiff.Mlp;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.model.Declarations;
import dev.costate.ode.internal.model.Structure;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Collects a model's declarations. Formulas may use any name declared before them, and {@code t}.
 *
 * <p>A structured state or signal is a {@link Vec}, a {@link Mat}, or a record of expressions and of these, such as
 * {@link Vec3}. Its scalars are named as in {@code v[1]}, {@code P[0,2]} and {@code pose.position.x}.
 */
public final class ModelBuilder {
    private final Declarations model;
    private final String prefix;

    ModelBuilder(String name) {
        this(new Declarations(name), "");
    }

    private ModelBuilder(Declarations model, String prefix) {
        this.model = model;
        this.prefix = prefix;
    }

    /**
     * A builder for a sub-model, which adds to this model under names that start with {@code name.}. Its formulas see its
     * own names first. To merge a sub-model's names with these, hand it this builder instead.
     */
    public ModelBuilder scope(String name) {
        if (name.isBlank()) {
            throw new ModelException("a scope needs a name");
        }
        return new ModelBuilder(model, prefix + name + ".");
    }

    public Expr time() {
        return model.time;
    }

    /** Names a number for use in formulas. Unlike a parameter, it is compiled in. */
    public Expr constant(String name, double value) {
        return constant(name, Functions.constant(value));
    }

    /** Names an expression of other constants. */
    public Expr constant(String name, Expr value) {
        List<ExprNode> variables = Graph.variables(List.of(value));
        if (!variables.isEmpty()) {
            throw new ModelException(
                    "constant '" + name + "' depends on '" + variables.get(0) + "', which is not a constant");
        }
        return model.declare(prefix + name, "a constant", value);
    }

    /** A value that gradients and training act on. Changing it never recompiles the model. */
    public Expr parameter(String name, double value) {
        return parameter(Parameter.of(name, value));
    }

    public Expr parameter(Parameter parameter) {
        String name = prefix + parameter.name();
        Expr variable = model.declare(name, "a parameter", variable(name));
        model.parameters.add(
                new Parameter(name, parameter.value(), parameter.lower(), parameter.upper(), parameter.frozen()));
        return variable;
    }

    /** A value that differs between the runs of an ensemble. Asking for a name again, in any scope, gives the same value. */
    public Expr scenario(String name) {
        return model.scenarioValues.computeIfAbsent(
                name, unused -> model.declare(name, "a scenario value", variable(name)));
    }

    /** A network whose weights are the parameters {@code name.0.weight}, {@code name.0.bias} and so on. */
    public Network network(String name, Mlp shape) {
        return add(new Network(prefix + name, shape, false));
    }

    /** A network that gradients and training leave as it is. */
    public Network frozenNetwork(String name, Mlp shape) {
        return add(new Network(prefix + name, shape, true));
    }

    public Expr state(String name, double initial) {
        return state(name, Functions.constant(initial));
    }

    /** A state, which needs a {@link #rate}. Its initial value may use constants, parameters and scenario values. */
    public Expr state(String name, Expr initial) {
        requireScalar("the initial value of '" + name + "'", initial);
        Expr variable = model.declare(prefix + name, "a state", variable(prefix + name));
        model.states.put(prefix + name, variable);
        model.initials.put(variable, initial);
        return variable;
    }

    /** A structured state, shaped like its initial value. */
    public <S> S state(String name, S initial) {
        if (!(initial instanceof Expr)) {
            model.claim(prefix + name, "a state");
        }
        return Structure.map(
                prefix + name,
                initial,
                model.shapes,
                (element, value) -> state(element.substring(prefix.length()), value));
    }

    public Expr discreteState(String name, double initial) {
        return discreteState(name, Functions.constant(initial));
    }

    /** A state that has no rate, and keeps its value until a {@link Trigger} sets it. */
    public Expr discreteState(String name, Expr initial) {
        Expr state = state(name, initial);
        rate(state, 0);
        return state;
    }

    /** A structured discrete state. */
    public <S> S discreteState(String name, S initial) {
        S state = state(name, initial);
        Structure.pair(state, state, (element, same) -> rate(element, 0));
        return state;
    }

    /** The scalars of all states declared so far, in order. */
    public Vec states() {
        return Vec.of(new ArrayList<>(model.states.values()));
    }

    /** Sets a state's time derivative. Its switches ({@code where}, {@code sign}, {@code floor}) are located like events. */
    public void rate(Expr state, Expr rate) {
        requireState(state, "has a rate");
        requireScalar("the rate of '" + state + "'", rate);
        if (model.rates.putIfAbsent(state, rate) != null) {
            throw new ModelException("state '" + state + "' already has a rate");
        }
    }

    public void rate(Expr state, double rate) {
        rate(state, Functions.constant(rate));
    }

    public void rate(Expr state, String formula) {
        rate(state, formula(formula));
    }

    /** Sets the rate of each element of a structured state. */
    public <S> void rate(S state, S rate) {
        Structure.pair(state, rate, this::rate);
    }

    /**
     * Names a signal and returns it. Signals are computed from the stored states afterwards, and cost the solve nothing.
     * A name that is logged several times, as by a sub-model in a loop, gives a column for each use.
     */
    public Expr log(String name, Expr value) {
        model.log(prefix + name, value);
        return value;
    }

    public Expr log(String name, String formula) {
        return log(name, formula(formula));
    }

    /** Names a structured signal and returns it. */
    public <S> S log(String name, S value) {
        model.log(prefix + name, value);
        return value;
    }

    /** An event, which fires where the guard passes through zero. A comparison goes up as it becomes true. */
    public Trigger when(String name, Expr guard, Direction direction) {
        if (name.isBlank()) {
            throw new ModelException("an event needs a name");
        }
        requireScalar("the guard of event '" + name + "'", guard);
        return add(prefix + name, Cause.Crossing.of(guard, direction));
    }

    public Trigger when(String name, String guard, Direction direction) {
        return when(name, formula(guard), direction);
    }

    /** A clock that ticks at the start and every period after it, the stop included. */
    public Trigger every(double period) {
        return every(period, 0);
    }

    /** A clock whose first tick comes this long after the start. */
    public Trigger every(double period, double offset) {
        return add("", new Cause.Periodic(period, offset));
    }

    /** A clock that ticks at those of these times that the run reaches. */
    public Trigger at(double... times) {
        return add("", new Cause.Listed(Arrays.stream(times).boxed().toList(), false));
    }

    /** A callback at the end of every n-th accepted step. */
    public Trigger everySteps(int count) {
        return add("", new Cause.Steps(count));
    }

    public Expr formula(String text) {
        return Formula.parse(text).bind(model.seenFrom(prefix));
    }

    /**
     * The model as declared so far, in all scopes.
     *
     * @throws ModelException if a state has no rate, or an expression uses what it may not
     */
    public Model build() {
        return model.build();
    }

    void requireState(Expr state, String use) {
        if (!model.initials.containsKey(state)) {
            throw new ModelException("only a state of this model " + use + ", and " + state + " is not one");
        }
    }

    static void requireScalar(String what, Expr value) {
        if (value.width() != 1) {
            throw new ModelException(what + " must be a scalar, not an array of " + value.width());
        }
    }

    private Trigger add(String name, Cause cause) {
        var trigger = new Trigger(this, name, cause);
        model.rules.add(trigger::toRule);
        return trigger;
    }

    private Network add(Network network) {
        if (model.networks.putIfAbsent(network.name(), network) != null) {
            throw new ModelException("there is already a network named '" + network.name() + "'");
        }
        return network;
    }
}
