package dev.costate.autodiff;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.derivative.ForwardMode;
import dev.costate.autodiff.internal.derivative.ReverseMode;
import java.util.ArrayList;
import java.util.List;

/** Derivatives as new expressions, which can be differentiated again. Each {@code variables} list holds variables only. */
public final class Derivatives {
    private Derivatives() {}

    /** The gradient of a scalar, in one reverse sweep. */
    public static List<Expr> gradient(Expr scalar, List<? extends Expr> variables) {
        return reverse(List.of(scalar), List.of(constant(1)), variables);
    }

    /** The vector-Jacobian product: for each variable, the derivative of the outputs weighted by their cotangents. */
    public static List<Expr> reverse(
            List<? extends Expr> outputs, List<? extends Expr> cotangents, List<? extends Expr> variables) {
        requireMatching(outputs, cotangents, "cotangent");
        return List.copyOf(
                ReverseMode.sweep(ExprNode.all(outputs), ExprNode.all(cotangents), requireVariables(variables)));
    }

    /** The Jacobian-vector product: the rate of change of each output when the variables move along their tangents. */
    public static List<Expr> forward(
            List<? extends Expr> outputs, List<? extends Expr> variables, List<? extends Expr> tangents) {
        requireMatching(variables, tangents, "tangent");
        return List.copyOf(
                ForwardMode.sweep(ExprNode.all(outputs), requireVariables(variables), ExprNode.all(tangents)));
    }

    /** The matrix whose entry (i, j) is the derivative of output i with respect to variable j. */
    public static Mat jacobian(Vec outputs, Vec variables) {
        List<Vec> columns = new ArrayList<>();
        for (Expr variable : variables) {
            columns.add(Vec.of(forward(outputs.toList(), List.of(variable), List.of(constant(1)))));
        }
        return Mat.ofRows(columns).transpose();
    }

    private static List<ExprNode> requireVariables(List<? extends Expr> variables) {
        List<ExprNode> nodes = ExprNode.all(variables);
        for (ExprNode node : nodes) {
            if (node.op() != Op.VARIABLE) {
                throw new IllegalArgumentException(
                        "Derivatives are taken with respect to variables, and " + node + " is not one");
            }
        }
        return nodes;
    }

    private static void requireMatching(List<? extends Expr> values, List<? extends Expr> seeds, String kind) {
        if (values.size() != seeds.size()) {
            throw new IllegalArgumentException("Expected " + values.size() + " " + kind + "s, not " + seeds.size());
        }
        for (int i = 0; i < values.size(); i++) {
            if (values.get(i).width() != seeds.get(i).width()) {
                throw new IllegalArgumentException("Expected " + kind + " " + i + " to have "
                        + values.get(i).width() + " elements, not "
                        + seeds.get(i).width());
            }
        }
    }
}
