package dev.costate.autodiff.internal.lower;

import static dev.costate.autodiff.internal.Nodes.ONE;
import static dev.costate.autodiff.internal.Nodes.ZERO;
import static dev.costate.autodiff.internal.Nodes.constant;
import static dev.costate.autodiff.internal.Nodes.mul;
import static dev.costate.autodiff.internal.Nodes.neg;
import static dev.costate.autodiff.internal.lower.Primitives.ifEqual;
import static dev.costate.autodiff.internal.lower.Primitives.ifLess;
import static dev.costate.autodiff.internal.lower.Primitives.ifLessOrEqual;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Nodes;
import java.util.List;

/**
 * The last step of lowering: rewrites a graph in the few operations that every back end has. Scalar and SIMD code are both
 * generated from the same graphs of elementary functions, which is why they agree bit for bit.
 */
public final class PrimitiveLowering {
    private PrimitiveLowering() {}

    public static List<ExprNode> apply(List<ExprNode> roots) {
        return Graph.share(Graph.rewrite(roots, PrimitiveLowering::expand));
    }

    private static ExprNode expand(ExprNode node, ExprNode[] operands) {
        if (!node.op().isElementwise()) {
            return node.with(operands);
        }
        ExprNode a = operands[0];
        ExprNode b = operands[operands.length > 1 ? 1 : 0];
        return ExprNode.of(
                switch (node.op()) {
                    case EXP -> Elementary.exp(a);
                    case LOG -> Logarithms.log(a);
                    case LOG10 -> Logarithms.log10(a);
                    case POW -> Powers.pow(a, b);
                    case SIN -> Elementary.sine(a, 0);
                    case COS -> Elementary.sine(a, 1);
                    case TAN -> Elementary.sine(a, 0).over(Elementary.sine(a, 1));
                    case ASIN -> InverseTrigonometric.asin(a);
                    case ACOS -> InverseTrigonometric.acos(a);
                    case ATAN -> InverseTrigonometric.atan(a);
                    case ATAN2 -> InverseTrigonometric.atan2(a, b);
                    case SINH -> Hyperbolic.sinh(a);
                    case COSH -> Hyperbolic.cosh(a);
                    case TANH -> Hyperbolic.tanh(a);
                    case SIGMOID -> ONE.over(Elementary.exp(neg(a)).plus(1));
                    case SOFTPLUS -> Elementary.softplus(a);
                    case ERFC -> Elementary.erfc(a);
                    case HYPOT -> Elementary.hypot(a, b);
                    case FLOOR -> Elementary.floor(a);
                    case SIGN -> ifLess(ZERO, a, ONE, ifLess(a, ZERO, constant(-1), a));
                    case LESS -> ifLess(a, b, ONE, ZERO);
                    case LESS_EQUAL -> ifLessOrEqual(a, b, ONE, ZERO);
                    case EQUAL -> ifEqual(a, b, ONE, ZERO);
                    case WHERE -> select(a, b, operands[2]);
                    case MASKED_MUL -> ifEqual(a, ZERO, ZERO, mul(a, b));
                    default -> node.with(operands);
                });
    }

    /** A comparison selects directly, without passing through the numbers 1 and 0. */
    private static Expr select(ExprNode condition, ExprNode chosen, ExprNode otherwise) {
        if (isLoweredComparison(condition)) {
            return Nodes.apply(condition.op(), condition.operand(0), condition.operand(1), chosen, otherwise);
        }
        return ifEqual(condition, ZERO, otherwise, chosen);
    }

    private static boolean isLoweredComparison(ExprNode node) {
        return switch (node.op()) {
            case SELECT_LESS, SELECT_LESS_EQUAL, SELECT_EQUAL ->
                node.operand(2).is(1) && node.operand(3).is(0);
            default -> false;
        };
    }
}
