package dev.costate.ode;

import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Formula;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Mlp;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Node;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.Named;
import dev.costate.ode.internal.model.ParameterLayout;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Collects a model's declarations. Formulas may use any name declared before them, and {@code t}. */
public final class ModelBuilder {
    private final String name;
    private final Expr time = variable("t");
    private final Map<String, Expr> scope = new LinkedHashMap<>(Map.of("t", time));
    private final Map<String, String> kinds = new HashMap<>(Map.of("t", "the time"));
    private final Map<String, Expr> states = new LinkedHashMap<>();
    private final Map<Expr, Expr> initials = new HashMap<>();
    private final Map<Expr, Expr> rates = new HashMap<>();
    private final Map<String, Expr> signals = new LinkedHashMap<>();
    private final Map<String, Expr> scenarioValues = new LinkedHashMap<>();
    private final List<Parameter> parameters = new ArrayList<>();
    private final Map<String, Network> networks = new LinkedHashMap<>();

    ModelBuilder(String name) {
        this.name = name;
    }

    public Expr time() {
        return time;
    }

    /** Names a number for use in formulas. Unlike a parameter, it is compiled in. */
    public Expr constant(String name, double value) {
        return constant(name, Functions.constant(value));
    }

    /** Names an expression of other constants. */
    public Expr constant(String name, Expr value) {
        List<Node> variables = Graph.variables(List.of(value));
        if (!variables.isEmpty()) {
            throw new ModelException(
                    "constant '" + name + "' depends on '" + variables.get(0) + "', which is not a constant");
        }
        return declare(name, "a constant", value);
    }

    /** A value that gradients and training act on. Changing it never recompiles the model. */
    public Expr parameter(String name, double value) {
        return parameter(Parameter.of(name, value));
    }

    public Expr parameter(Parameter parameter) {
        Expr variable = declare(parameter.name(), "a parameter", variable(parameter.name()));
        parameters.add(parameter);
        return variable;
    }

    /** A value that differs between the runs of an ensemble. Asking for a name again gives the same value. */
    public Expr scenario(String name) {
        return scenarioValues.computeIfAbsent(name, unused -> declare(name, "a scenario value", variable(name)));
    }

    /** A network whose weights are the parameters {@code name.0.weight}, {@code name.0.bias} and so on. */
    public Network network(String name, Mlp shape) {
        return add(new Network(name, shape, false));
    }

    /** A network that gradients and training leave as it is. */
    public Network frozenNetwork(String name, Mlp shape) {
        return add(new Network(name, shape, true));
    }

    public Expr state(String name, double initial) {
        return state(name, Functions.constant(initial));
    }

    /** A state, which needs a {@link #rate}. Its initial value may use constants, parameters and scenario values. */
    public Expr state(String name, Expr initial) {
        requireScalar("the initial value of '" + name + "'", initial);
        Expr variable = declare(name, "a state", variable(name));
        states.put(name, variable);
        initials.put(variable, initial);
        return variable;
    }

    /** A state that has no rate, and keeps its value. */
    public Expr discreteState(String name, Expr initial) {
        Expr state = state(name, initial);
        rate(state, Functions.constant(0));
        return state;
    }

    /** The states declared so far, in order. */
    public Vec states() {
        return Vec.of(new ArrayList<>(states.values()));
    }

    /** Sets a state's time derivative. */
    public void rate(Expr state, Expr rate) {
        if (!initials.containsKey(state)) {
            throw new ModelException("only a state of this model has a rate, and " + state + " is not one");
        }
        requireScalar("the rate of '" + state + "'", rate);
        if (rates.putIfAbsent(state, rate) != null) {
            throw new ModelException("state '" + state + "' already has a rate");
        }
    }

    public void rate(Expr state, String formula) {
        rate(state, formula(formula));
    }

    /** Names a signal and returns it. Signals are computed from the stored states afterwards, and cost the solve nothing. */
    public Expr log(String name, Expr value) {
        signals.put(name, declare(name, "a signal", value));
        return value;
    }

    public Expr log(String name, String formula) {
        return log(name, formula(formula));
    }

    public Expr formula(String text) {
        return Formula.parse(text).bind(scope);
    }

    /**
     * The model as declared so far.
     *
     * @throws ModelException if a state has no rate, or an expression uses what it may not
     */
    public Model build() {
        if (states.isEmpty()) {
            throw new ModelException("model '" + name + "' has no states");
        }
        Map<String, Expr> initialByName = new LinkedHashMap<>();
        Map<String, Expr> rateByName = new LinkedHashMap<>();
        states.forEach((stateName, state) -> {
            if (!rates.containsKey(state)) {
                throw new ModelException(
                        "state '" + stateName + "' has no rate; give it one, or declare it with discreteState");
            }
            initialByName.put(stateName, initials.get(state));
            rateByName.put(stateName, rates.get(state));
        });
        return new Definition(
                name,
                new Named(scope),
                new Named(states),
                new Named(initialByName),
                new Named(rateByName),
                new Named(signals),
                new Named(scenarioValues),
                new ParameterLayout(parameters, networks.values(), scope));
    }

    private Network add(Network network) {
        if (networks.putIfAbsent(network.name(), network) != null) {
            throw new ModelException("there is already a network named '" + network.name() + "'");
        }
        return network;
    }

    private Expr declare(String name, String kind, Expr value) {
        if (name.isBlank()) {
            throw new ModelException(kind + " needs a name");
        }
        requireScalar("'" + name + "'", value);
        String earlier = kinds.putIfAbsent(name, kind);
        if (earlier != null) {
            throw new ModelException("'" + name + "' is already " + earlier + ", so it cannot also name " + kind);
        }
        scope.put(name, value);
        return value;
    }

    private static void requireScalar(String what, Expr value) {
        if (value.width() != 1) {
            throw new ModelException(what + " must be a scalar, not an array of " + value.width());
        }
    }
}
