package dev.costate.ode.internal.model;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Formula;
import dev.costate.autodiff.internal.ExprList;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.Spelling;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.ode.Network;
import dev.costate.ode.Parameter;
import dev.costate.ode.Parameters;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
    private final Map<String, Shape> shapes;
    private final List<Rule> rules;
    private transient @Nullable Map<Object, Object> compiled;

    Definition(
            String name,
            Named scope,
            Named states,
            Named initials,
            Named rates,
            Named signals,
            Named scenarioValues,
            ParameterLayout layout,
            Map<String, Shape> shapes,
            List<Rule> rules) {
        this.shapes = shapes;
        this.rules = rules;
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
        for (Rule rule : rules) {
            List<String> names = new ArrayList<>(List.of("stop"));
            rule.targets().forEach(target -> names.add(target.toString()));
            requireOwn(new Named(names, rule.results()), "in " + rule.description() + ", the formula for");
            if (rule.cause() instanceof Cause.Crossing crossing) {
                requireOwn(new Named(List.of(rule.name()), crossing.guard()), "the guard of event");
            }
        }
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

    /**
     * The same equations on the same variables, with other initial values and further scenario values. A parameter that is
     * among those becomes one.
     */
    public Definition varied(List<Expr> otherInitials, Map<String, Expr> furtherScenarioValues) {
        Map<String, Expr> allScenarioValues = scenarioValues.toMap();
        allScenarioValues.putAll(furtherScenarioValues);
        Map<String, Expr> names = scope.toMap();
        names.putAll(furtherScenarioValues);
        List<Parameter> remaining = layout.scalars().stream()
                .filter(parameter -> !furtherScenarioValues.containsKey(parameter.name()))
                .toList();
        return new Definition(
                name,
                new Named(names),
                states,
                new Named(states.names(), new ExprList(otherInitials)),
                rates,
                signals,
                new Named(allScenarioValues),
                new ParameterLayout(remaining, layout.networks(), names),
                shapes,
                rules);
    }

    public void requireDifferentiable() {
        for (Rule rule : rules) {
            if (!rule.actions().isEmpty()) {
                throw new ModelException(
                        rule.description()
                                + " runs Java code, which can be simulated but not differentiated; write it with set(...), and give noise as a table or as scenario values");
            }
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

    /** The events, clocks and step callbacks, in order of declaration. */
    public List<Rule> rules() {
        return rules;
    }

    /** Every scalar that a formula can name. */
    public Named scope() {
        return scope;
    }

    @Override
    public List<Integer> shape(String name) {
        return shapeOf(name).dimensions();
    }

    @Override
    public List<String> elements(String name) {
        return shapeOf(name).elements();
    }

    public boolean isStructured(String name) {
        return shapes.containsKey(name);
    }

    private Shape shapeOf(String name) {
        Shape shape = shapes.get(name);
        if (shape == null && !scope.names().contains(name)) {
            throw new ModelException(Spelling.unknown(
                    "state or signal",
                    name,
                    Stream.concat(shapes.keySet().stream().sorted(), scope.names().stream())
                            .toList()));
        }
        return shape == null ? new Shape(List.of(), List.of(name)) : shape;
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
    public List<String> eventNames() {
        return rules.stream()
                .map(Rule::name)
                .filter(event -> !event.isEmpty())
                .distinct()
                .toList();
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

    /** Says in which signal an operation of the rates, or of their derivatives, was written. Empty if that is none. */
    public String describe(Expr operation) {
        List<Expr> all = new ArrayList<>(signals());
        all.add(operation);
        List<Node> shared = Graph.share(all);
        Node wanted = shared.remove(shared.size() - 1);
        List<Node> order = Graph.order(shared);
        // A derivative's own operation is in no signal, but the value that it divides by or raises is.
        boolean written = order.contains(wanted);
        Node source = written || wanted.arity() == 0 ? wanted : wanted.operand(wanted.op() == Op.DIV ? 1 : 0);
        Set<Node> affected = Graph.dependents(order, source.arity() == 0 ? List.of() : List.of(source));
        return IntStream.range(0, shared.size())
                .filter(i -> affected.contains(shared.get(i)))
                .boxed()
                .min(Comparator.comparingInt(
                        i -> Graph.order(shared.subList(i, i + 1)).size()))
                .map(i -> (written ? " in" : " in the derivative of " + source + " in") + " signal '"
                        + signalNames().get(i) + "'")
                .orElse("");
    }
}
