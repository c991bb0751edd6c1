package dev.costate.autodiff.internal.lower;

import static dev.costate.autodiff.internal.Nodes.constant;
import static dev.costate.autodiff.internal.Nodes.div;
import static dev.costate.autodiff.internal.Nodes.mul;

import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import java.util.List;

/** The first step of lowering to doubles: folds constants, and turns simple powers into products and roots. */
public final class Simplification {
    private static final int LARGEST_EXPANDED_POWER = 16;

    private Simplification() {}

    public static List<ExprNode> apply(List<ExprNode> roots) {
        return Graph.share(Graph.rewrite(roots, Simplification::simplify));
    }

    private static ExprNode simplify(ExprNode node, ExprNode[] operands) {
        if (node.op() == Op.CONSTANT) {
            return constant(node.value());
        }
        if (Arithmetic.folds(node.op())) {
            ExprNode a = operands[0];
            ExprNode b = operands[operands.length - 1];
            if (a.op() == Op.CONSTANT && b.op() == Op.CONSTANT) {
                return constant(Arithmetic.apply(node.op(), a.value(), b.value()));
            }
            if (node.op() == Op.POW && isSmallMultipleOfHalf(b)) {
                return Nodes.widen(power(a, b.value()), node.width());
            }
        }
        return Nodes.rebuild(node, operands);
    }

    private static boolean isSmallMultipleOfHalf(ExprNode exponent) {
        return exponent.op() == Op.CONSTANT
                && (2 * exponent.value()) % 1 == 0
                && Math.abs(exponent.value()) <= LARGEST_EXPANDED_POWER;
    }

    /** A power by repeated squaring, with a square root for a half. */
    private static ExprNode power(ExprNode base, double exponent) {
        if (exponent < 0) {
            return div(Nodes.ONE, power(base, -exponent));
        }
        ExprNode product = exponent % 1 == 0 ? Nodes.ONE : Nodes.apply(Op.SQRT, base);
        ExprNode square = base;
        for (int remaining = (int) exponent; remaining > 0; remaining /= 2) {
            if (remaining % 2 == 1) {
                product = mul(product, square);
            }
            square = mul(square, square);
        }
        return product;
    }
}
