package dev.costate.ode.internal.model;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Formula;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.internal.ExprList;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.formula.FormulaText;
import dev.costate.common.Suggestions;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.ode.Network;
import dev.costate.ode.Parameter;
import dev.costate.ode.Parameters;
import java.util.ArrayList;
import java.util.Collections;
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
    private final NamedExpressions scope;
    private final NamedExpressions states;
    private final NamedExpressions initials;
    private final NamedExpressions rates;
    private final List<StateKind> kinds;
    private final NamedExpressions signals;
    private final NamedExpressions scenarioValues;
    private final ParameterLayout layout;
    private final Map<String, Shape> shapes;
    private final List<Rule> rules;
    private final ExprList continuation;
    private transient @Nullable Map<Object, Object> compiled;

    Definition(
            String name,
            NamedExpressions scope,
            NamedExpressions states,
            NamedExpressions initials,
            NamedExpressions rates,
            NamedExpressions signals,
            NamedExpressions scenarioValues,
            ParameterLayout layout,
            Map<String, Shape> shapes,
            List<Rule> rules,
            Expr continuation) {
        this.continuation = new ExprList(List.of(continuation));
        this.shapes = shapes;
        this.rules = rules;
        this.name = name;
        this.scope = scope;
        this.states = states;
        this.initials = initials;
        this.rates = rates;
        kinds = rates.values().stream().map(StateKind::forRate).toList();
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
            requireOwn(new NamedExpressions(names, rule.results()), "in " + rule.description() + ", the formula for");
            if (rule.cause() instanceof Cause.Crossing crossing) {
                requireOwn(new NamedExpressions(List.of(rule.name()), crossing.guard()), "the guard of event");
            }
        }
    }

    public StateKind kind(int state) {
        return kinds.get(state);
    }

    public static Definition of(Model model) {
        return (Definition) model;
    }

    /** Refuses expressions that use another model's variables. */
    public void requireOwn(NamedExpressions expressions, String role) {
        List<Expr> own = new ArrayList<>(List.of(time()));
        own.addAll(states.values());
        own.addAll(scenarioValues.values());
        own.addAll(layout.variables());
        requireOnly(own, expressions, role, "which is not part of model '" + name + "'");
    }

    /** Refuses expressions that read any other variable. The message gives the role, the culprit's name and the reason. */
    public static void requireOnly(List<Expr> allowed, NamedExpressions expressions, String role, String reason) {
        List<ExprNode> foreign = Graph.variables(expressions.values());
        foreign.removeAll(new HashSet<>(allowed));
        if (!foreign.isEmpty()) {
            Set<ExprNode> affected = Graph.dependents(Graph.order(expressions.values()), foreign.subList(0, 1));
            int culprit = IntStream.range(0, expressions.size())
                    .filter(i ->
                            affected.contains(ExprNode.of(expressions.values().get(i))))
                    .findFirst()
                    .orElseThrow();
            throw new ModelException(
                    role + " '" + expressions.names().get(culprit) + "' uses '" + foreign.get(0) + "', " + reason);
        }
    }

    @Override
    public Definition withScenarioValues(List<String> names) {
        Map<String, Expr> newScope = scope.toMap();
        Map<String, Expr> newScenarioValues = scenarioValues.toMap();
        List<Parameter> remaining = new ArrayList<>(layout.scalars());
        for (String added : names) {
            boolean wasParameter =
                    remaining.removeIf(parameter -> parameter.name().equals(added));
            boolean isTaken = newScope.containsKey(added) || isStructured(added);
            if (isTaken && !wasParameter && !newScenarioValues.containsKey(added)) {
                throw new ModelException("'" + added + "' is already a name in model '" + name
                        + "', and only a scalar parameter can become a scenario value");
            }
            newScenarioValues.put(added, newScope.computeIfAbsent(added, Functions::variable));
        }
        return variant(
                new NamedExpressions(newScope),
                initials,
                new NamedExpressions(newScenarioValues),
                new ParameterLayout(remaining, layout.networks(), newScope),
                continuation());
    }

    @Override
    public Definition withInitialValues(List<Expr> values) {
        if (values.size() != states.size() || values.stream().anyMatch(value -> value.width() != 1)) {
            throw new ModelException(
                    "model '" + name + "' needs one scalar initial value for each of its " + states.size() + " states");
        }
        return variant(
                scope,
                new NamedExpressions(states.names(), new ExprList(values)),
                scenarioValues,
                layout,
                continuation());
    }

    @Override
    public Definition continuingIf(Expr condition) {
        if (condition.width() != 1) {
            throw new ModelException("a condition must be a scalar, not an array of " + condition.width());
        }
        requireOnly(
                scenarioValues.values(),
                new NamedExpressions(List.of("continuingIf"), List.of(condition)),
                "the condition of",
                "but it may use only scenario values");
        return variant(scope, initials, scenarioValues, layout, condition);
    }

    private Definition variant(
            NamedExpressions newScope,
            NamedExpressions newInitials,
            NamedExpressions newScenarioValues,
            ParameterLayout newLayout,
            Expr continues) {
        return new Definition(
                name,
                newScope,
                states,
                newInitials,
                rates,
                signals,
                newScenarioValues,
                newLayout,
                shapes,
                rules,
                continues);
    }

    /** Not zero in a run that goes on from an earlier one, in which the events up to its start have happened already. */
    public Expr continuation() {
        return continuation.get(0);
    }

    @Override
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

    @Override
    public Expr time() {
        return scope.values().get(0);
    }

    @Override
    public List<Expr> states() {
        return states.values();
    }

    @Override
    public List<Expr> initialValues() {
        return initials.values();
    }

    @Override
    public List<Expr> rates() {
        return rates.values();
    }

    public List<Expr> signals() {
        return signals.values();
    }

    @Override
    public Map<String, Expr> expressions() {
        return Collections.unmodifiableMap(scope.toMap());
    }

    @Override
    public List<Expr> parameterVariables() {
        return layout.variables();
    }

    @Override
    public List<String> discreteStateNames() {
        return IntStream.range(0, states.size())
                .filter(state -> kind(state) == StateKind.DISCRETE)
                .mapToObj(states.names()::get)
                .toList();
    }

    @Override
    public List<TriggerSummary> triggers() {
        List<TriggerSummary> summaries = new ArrayList<>();
        for (Rule rule : rules) {
            List<String> targets = rule.targets().stream().map(Expr::toString).toList();
            summaries.add(new TriggerSummary(rule.description(), rule.cause() instanceof Cause.Crossing, targets));
        }
        return List.copyOf(summaries);
    }

    @Override
    public List<Expr> scenarioValues() {
        return scenarioValues.values();
    }

    /** The events, clocks and step callbacks, in order of declaration. */
    public List<Rule> rules() {
        return rules;
    }

    /** Every scalar that a formula can name. */
    public NamedExpressions scope() {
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

    @Override
    public boolean isStructured(String name) {
        return shapes.containsKey(name);
    }

    private Shape shapeOf(String name) {
        Shape shape = shapes.get(name);
        if (shape == null && !scope.names().contains(name)) {
            throw new ModelException(Suggestions.unknown(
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

    /** An expression of this model as a user would write it, in quotes. */
    public String text(Expr expression) {
        return "'" + FormulaText.of(expression, scope.names(), scope.values()) + "'";
    }

    /** Says in which signal an operation of the rates, or of their derivatives, was written. Empty if that is none. */
    public String describe(Expr operation) {
        return OperationOrigin.describe(operation, signals);
    }
}
