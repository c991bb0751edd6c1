package dev.costate.controllers;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Evaluator;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Expressions;
import dev.costate.common.Suggestions;
import dev.costate.controllers.internal.TrimSolver;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameters;
import dev.costate.ode.SolveException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * An immutable value for the time and for each state, parameter and scenario value of a model: a place at which to trim
 * and to linearise. Events and clocks play no part, and a switch is taken on the side that the point lies on.
 */
public final class OperatingPoint {
    private final Model model;
    /** The parameters, the scenario values, the time and the states. */
    private final List<Expr> variables;

    private final double[] values;

    private OperatingPoint(Model model, List<Expr> variables, double[] values) {
        this.model = model;
        this.variables = variables;
        this.values = values;
    }

    /** At the model's own parameters. */
    public static OperatingPoint of(Model model, Map<String, Double> given) {
        return of(model, model.parameters(), given);
    }

    /** Every scenario value must be given. The time is 0 and each state has its initial value, unless they are given too. */
    public static OperatingPoint of(Model model, Parameters parameters, Map<String, Double> given) {
        for (String name : model.scenarioNames()) {
            if (!given.containsKey(name)) {
                throw new ModelException("the operating point needs the scenario value '" + name + "'");
            }
        }
        List<Expr> variables = new ArrayList<>(model.parameterVariables());
        variables.addAll(model.scenarioValues());
        variables.add(model.time());
        variables.addAll(model.states());
        double[] values = Arrays.copyOf(Parameters.of(model, parameters).toArray(), elementCount(variables));
        var point = new OperatingPoint(model, variables, values);
        given.forEach((name, value) -> point.values[point.indexOf(name)] = value);
        double[] initials = point.evaluate(model.initialValues());
        for (int i = 0; i < initials.length; i++) {
            point.values[point.values.length - initials.length + i] =
                    given.getOrDefault(model.stateNames().get(i), initials[i]);
        }
        return point;
    }

    /** The value of a name or a formula. */
    public double get(String formula) {
        return evaluate(List.of(model.formula(formula)))[0];
    }

    /** Changes the time, a state, a scalar parameter or a scenario value. */
    public OperatingPoint with(String name, double value) {
        var changed = new OperatingPoint(model, variables, values.clone());
        changed.values[indexOf(name)] = value;
        return changed;
    }

    /**
     * The nearby point at which every state's rate is zero, found by changing only the unknowns.
     *
     * @throws SolveException if Newton's method finds none from here
     */
    public OperatingPoint trim(String... unknowns) {
        return solve(
                List.of(unknowns),
                model.rates(),
                model.stateNames().stream()
                        .map(state -> "the rate of '" + state + "'")
                        .toList());
    }

    /**
     * The nearby point at which the conditions are zero, found by changing only the unknowns. Choose it when some states
     * may go on moving, as position does in level flight; {@link #rateOf} gives the others' rates.
     *
     * @throws SolveException if Newton's method finds none from here
     */
    public OperatingPoint trim(List<String> unknowns, List<Expr> conditions) {
        List<String> names = IntStream.range(0, conditions.size())
                .mapToObj(i -> "condition " + i)
                .toList();
        Set<Expr> own = Set.copyOf(variables);
        for (int i = 0; i < conditions.size(); i++) {
            for (Expr variable : Expressions.variables(conditions.subList(i, i + 1))) {
                if (!own.contains(variable)) {
                    throw new ModelException("trim '" + names.get(i) + "' uses '" + variable
                            + "', which is not part of model '" + model.name() + "'");
                }
            }
        }
        return solve(unknowns, conditions, names);
    }

    public Expr rateOf(String state) {
        int index = model.stateNames().indexOf(state);
        if (index < 0) {
            throw new ModelException(Suggestions.unknown("state", state, model.stateNames()));
        }
        return model.rates().get(index);
    }

    /** The exact linearisation. An input is a parameter, a scenario value or a discrete state, and an output any name or formula. */
    public LinearModel linearise(List<String> states, List<String> inputs, List<String> outputs) {
        List<Expr> rates = states.stream().map(this::rateOf).toList();
        List<Expr> readings = outputs.stream().map(model::formula).toList();
        return new LinearModel(
                jacobian(rates, states),
                jacobian(rates, inputs),
                jacobian(readings, states),
                jacobian(readings, inputs));
    }

    private double[][] jacobian(List<Expr> expressions, List<String> names) {
        double[] flat = evaluate(slopes(expressions, names));
        if (!Arrays.stream(flat).allMatch(Double::isFinite)) {
            throw new SolveException("the model has no finite derivatives with respect to " + names + " at this point");
        }
        double[][] jacobian = new double[expressions.size()][names.size()];
        for (int row = 0; row < jacobian.length; row++) {
            for (int column = 0; column < names.size(); column++) {
                jacobian[row][column] = flat[column * jacobian.length + row];
            }
        }
        return jacobian;
    }

    /** The Jacobian of the expressions with respect to the named variables, column by column. */
    private List<Expr> slopes(List<Expr> expressions, List<String> names) {
        return names.stream()
                .flatMap(name ->
                        Derivatives.forward(expressions, List.of(variableOf(name)), List.of(constant(1))).stream())
                .toList();
    }

    private OperatingPoint solve(List<String> unknowns, List<Expr> conditions, List<String> descriptions) {
        if (unknowns.isEmpty() || conditions.isEmpty() || Set.copyOf(unknowns).size() < unknowns.size()) {
            throw new ModelException("a trim needs conditions, and one or more distinct unknowns, not " + unknowns);
        }
        int[] indices = unknowns.stream().mapToInt(this::indexOf).toArray();
        Evaluator system = Evaluator.of(
                variables,
                Stream.concat(conditions.stream(), slopes(conditions, unknowns).stream())
                        .toList());
        UnaryOperator<double[]> place = guess -> {
            double[] all = values.clone();
            IntStream.range(0, indices.length).forEach(i -> all[indices[i]] = guess[i]);
            return all;
        };
        double[] root = new TrimSolver(guess -> system.apply(place.apply(guess)), descriptions)
                .solve(Arrays.stream(indices).mapToDouble(i -> values[i]).toArray());
        return new OperatingPoint(model, variables, place.apply(root));
    }

    private double[] evaluate(List<Expr> expressions) {
        return Evaluator.of(variables, expressions).apply(values);
    }

    private Expr variableOf(String name) {
        Map<String, Expr> scope = new LinkedHashMap<>(model.expressions());
        scope.entrySet()
                .removeIf(entry -> !variables.contains(entry.getValue())
                        || model.signalNames().contains(entry.getKey()));
        Expr variable = scope.get(name);
        if (variable == null) {
            throw new ModelException(Suggestions.unknown("state, parameter or scenario value", name, scope.keySet()));
        }
        return variable;
    }

    private int indexOf(String name) {
        return elementCount(variables.subList(0, variables.indexOf(variableOf(name))));
    }

    private static int elementCount(List<Expr> variables) {
        return variables.stream().mapToInt(Expr::width).sum();
    }
}
