package dev.costate.ode.internal.model;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Formula;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.kernel.KernelBuilder;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.ode.Network;
import dev.costate.ode.Parameter;
import dev.costate.ode.Parameters;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A model's equations. The lists of states, initial values and rates run in step. */
public final class Definition implements Model {
    private final String name;
    private final Named scope;
    private final Named states;
    private final Named initials;
    private final Named rates;
    private final Named signals;
    private final Named scenarioValues;
    private final ParameterLayout layout;
    private transient @Nullable Map<Object, Object> compiled;

    public Definition(
            String name,
            Named scope,
            Named states,
            Named initials,
            Named rates,
            Named signals,
            Named scenarioValues,
            ParameterLayout layout) {
        this.name = name;
        this.scope = scope;
        this.states = states;
        this.initials = initials;
        this.rates = rates;
        this.signals = signals;
        this.scenarioValues = scenarioValues;
        this.layout = layout;
        List<Expr> knownAtStart = new ArrayList<>(layout.variables());
        knownAtStart.addAll(scenarioValues.values());
        knownAtStart.add(time());
        requireOnly(
                knownAtStart,
                initials,
                "the initial value of",
                "but it may use only constants, parameters and scenario values");
        requireOwn(rates, "the rate of");
        requireOwn(signals, "signal");
    }

    public static Definition of(Model model) {
        return (Definition) model;
    }

    /** Refuses expressions that use another model's variables. */
    public void requireOwn(Named expressions, String role) {
        List<Expr> own = new ArrayList<>(List.of(time()));
        own.addAll(states.values());
        own.addAll(scenarioValues.values());
        own.addAll(layout.variables());
        requireOnly(own, expressions, role, "which is not part of model '" + name + "'");
    }

    public static void requireOnly(List<Expr> allowed, Named expressions, String role, String reason) {
        List<Node> strangers = Graph.variables(expressions.values());
        strangers.removeAll(new HashSet<>(allowed));
        if (!strangers.isEmpty()) {
            Set<Node> affected = Graph.dependents(Graph.order(expressions.values()), strangers.subList(0, 1));
            int culprit = IntStream.range(0, expressions.size())
                    .filter(i -> affected.contains(Node.of(expressions.values().get(i))))
                    .findFirst()
                    .orElseThrow();
            throw new ModelException(
                    role + " '" + expressions.names().get(culprit) + "' uses '" + strangers.get(0) + "', " + reason);
        }
    }

    /** Compiles once for each key, so that later solves start on code that is already warm. */
    public synchronized <T> T compiled(Object key, Class<T> type, Supplier<T> compiler) {
        if (compiled == null) {
            compiled = new HashMap<>();
        }
        return type.cast(compiled.computeIfAbsent(key, unused -> compiler.get()));
    }

    public Expr time() {
        return scope.values().get(0);
    }

    public List<Expr> states() {
        return states.values();
    }

    public List<Expr> initials() {
        return initials.values();
    }

    public List<Expr> rates() {
        return rates.values();
    }

    public List<Expr> signals() {
        return signals.values();
    }

    public List<Expr> scenarioValues() {
        return scenarioValues.values();
    }

    public ParameterLayout layout() {
        return layout;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public List<String> stateNames() {
        return states.names();
    }

    @Override
    public List<String> signalNames() {
        return signals.names();
    }

    @Override
    public List<String> scenarioNames() {
        return scenarioValues.names();
    }

    @Override
    public List<Parameter> scalarParameters() {
        return layout.scalars();
    }

    @Override
    public List<Network> networks() {
        return layout.networks();
    }

    @Override
    public Parameters parameters(long seed) {
        return Parameters.of(this, layout.initialValues(seed));
    }

    @Override
    public Expr formula(String text) {
        return Formula.parse(text).bind(scope.toMap());
    }

    /** A kernel whose first three ports are the parameters, the scenario values and the time. */
    public KernelBuilder kernel(Lanes lanes) {
        return new KernelBuilder(lanes)
                .shared(layout.variables())
                .fixed(scenarioValues())
                .input(time());
    }
}
