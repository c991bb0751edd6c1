package dev.costate.physics.internal;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Evaluator;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Expressions;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.ode.Scenarios;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Derivatives at points that are themselves expressions, and questions about expressions. */
public final class Calculus {
    public static final Vec3 ZERO = Vec3.of(0, 0, 0);

    private Calculus() {}

    public static Vec gradient(Vec point, Function<Vec, Expr> function) {
        Vec free = Vec.generate(point.size(), i -> variable("x" + i));
        return substitute(Vec.of(Derivatives.gradient(function.apply(free), free.toList())), free, point);
    }

    public static Vec3 gradient(Vec3 point, Function<Vec3, Expr> function) {
        return Vec3.of(gradient(point.toVec(), free -> function.apply(Vec3.of(free))));
    }

    /** A function and its first time derivatives along the flow of a vector field. */
    public static List<Vec> alongFlow(
            Vec point, UnaryOperator<Vec> field, UnaryOperator<Vec> function, int derivatives) {
        Vec free = Vec.generate(point.size(), i -> variable("x" + i));
        List<Expr> rates = field.apply(free).toList();
        return Stream.iterate(
                        function.apply(free), last -> Vec.of(Derivatives.forward(last.toList(), free.toList(), rates)))
                .limit(derivatives + 1L)
                .map(values -> substitute(values, free, point))
                .toList();
    }

    public static Vec substitute(Vec expressions, Vec variables, Vec values) {
        Map<Expr, Expr> replacements = new HashMap<>();
        for (int i = 0; i < variables.size(); i++) {
            replacements.put(variables.get(i), values.get(i));
        }
        return Vec.of(Expressions.substitute(expressions.toList(), replacements));
    }

    /** The three elements of a vector that start at an index. */
    public static Vec3 triple(Vec vector, int first) {
        return new Vec3(vector.get(first), vector.get(first + 1), vector.get(first + 2));
    }

    public static Vec3 unit(Vec3 vector) {
        return vector.times(constant(1).over(vector.norm()));
    }

    /** The value of an expression that holds no variable, or else NaN, which fails every comparison. */
    public static double known(Expr expression) {
        return isConstant(expression) ? Evaluator.valueOf(expression) : Double.NaN;
    }

    /** Whether an expression is zero as it stands, without any computing. */
    public static boolean isZero(Expr expression) {
        return Expressions.literalValue(expression).orElse(Double.NaN) == 0;
    }

    public static boolean isZero(Vec3 vector) {
        return isZero(vector.x()) && isZero(vector.y()) && isZero(vector.z());
    }

    /** Whether any of the expressions reads any of the variables. */
    public static boolean depends(List<? extends Expr> expressions, Collection<? extends Expr> variables) {
        return !Collections.disjoint(new HashSet<Expr>(variables), Expressions.variables(expressions));
    }

    /** The values of expressions that hold no variable. A kernel is compiled only if folding leaves any work. */
    public static double[] values(Vec constants) {
        List<Expr> folded = Expressions.simplify(constants.toList());
        double[] values = new double[folded.size()];
        for (int i = 0; i < values.length; i++) {
            OptionalDouble value = Expressions.literalValue(folded.get(i));
            if (value.isEmpty()) {
                return Evaluator.of(List.of(), folded).apply();
            }
            values[i] = value.getAsDouble();
        }
        return values;
    }

    /** The values at a model's declared parameters and in the first scenario. */
    public static double[] nominal(List<Expr> expressions, Model model, Scenarios scenarios) {
        Map<String, Double> byName = new HashMap<>();
        model.scalarParameters().forEach(parameter -> byName.put(parameter.name(), parameter.value()));
        model.scenarioNames().forEach(name -> byName.put(name, scenarios.value(0, name)));
        Map<Expr, Expr> replacements = new HashMap<>();
        for (Expr variable : Expressions.variables(expressions)) {
            replacements.put(variable, constant(byName.getOrDefault(variable.toString(), Double.NaN)));
        }
        return values(Vec.of(Expressions.substitute(expressions, replacements)));
    }

    /** Refuses a number that is known to be negative or not finite. */
    public static Expr nonNegative(String what, Expr value) {
        if (isConstant(value) && !(known(value) >= 0 && Double.isFinite(known(value)))) {
            throw new ModelException(what + " must be zero or positive, not " + known(value));
        }
        return value;
    }

    /** Refuses a number that is known not to be positive. */
    public static Expr positive(String what, Expr value) {
        if (isConstant(value) && !(known(value) > 0 && Double.isFinite(known(value)))) {
            throw new ModelException(what + " must be positive, not " + known(value));
        }
        return value;
    }

    /** The same values, with all that is constant worked out in doubles. */
    public static Vec folded(Vec expressions) {
        return Vec.of(Expressions.simplify(expressions.toList()));
    }

    /** A compiled function of numbers, which threads may share. */
    public static Function<double[], double[]> function(Vec variables, Vec outputs) {
        Evaluator evaluator = Evaluator.of(variables.toList(), outputs.toList());
        return values -> {
            synchronized (evaluator) {
                return evaluator.apply(values);
            }
        };
    }

    private static boolean isConstant(Expr expression) {
        return Expressions.variables(List.of(expression)).isEmpty();
    }
}
