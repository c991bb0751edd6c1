package dev.costate.autodiff;

import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.lower.Simplification;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/** Questions about expressions, and ways to rewrite them. None of them changes an expression. */
public final class Expressions {
    private Expressions() {}

    /** The same expressions, with each variable that is a key replaced by its value. What they share stays shared. */
    public static List<Expr> substitute(
            List<? extends Expr> expressions, Map<? extends Expr, ? extends Expr> replacements) {
        return List.copyOf(Graph.substitute(expressions, replacements));
    }

    /** The variables that the expressions read, each once. */
    public static List<Expr> variables(List<? extends Expr> expressions) {
        return List.copyOf(Graph.variables(expressions));
    }

    /** The number to which a scalar expression simplifies, or empty if it does not simplify to one. */
    public static OptionalDouble constantValue(Expr expression) {
        ExprNode simplified =
                Simplification.apply(List.of(ExprNode.of(expression))).get(0);
        return simplified.op() == Op.CONSTANT ? OptionalDouble.of(simplified.value()) : OptionalDouble.empty();
    }

    /**
     * The number that an expression is as it stands, without any computing. It is empty for anything but a constant
     * that has the same value in every precision, so it is empty for pi.
     */
    public static OptionalDouble literalValue(Expr expression) {
        ExprNode node = ExprNode.of(expression);
        boolean literal = node.op() == Op.CONSTANT && node.payload() == null;
        return literal ? OptionalDouble.of(node.value()) : OptionalDouble.empty();
    }

    /**
     * The same values, with the arithmetic on constants worked out in doubles. For many expressions that share parts,
     * one call followed by {@link #literalValue} is much faster than {@link #constantValue} for each.
     */
    public static List<Expr> simplify(List<? extends Expr> expressions) {
        return List.copyOf(Simplification.apply(ExprNode.all(expressions)));
    }

    /** The outputs of an operation whose inputs are the elements of one array, which stays a loop. */
    public static Expr applyToArray(Operation operation, Expr array) {
        return Nodes.call(operation, ExprNode.of(array));
    }
}
