package dev.costate.autodiff.internal.lower;

import static dev.costate.autodiff.internal.Nodes.constant;
import static dev.costate.autodiff.internal.Nodes.div;
import static dev.costate.autodiff.internal.Nodes.mul;

import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import java.util.List;

/** The first step of lowering to doubles: folds constants, and turns simple powers into products and roots. */
public final class Simplification {
    private static final int LARGEST_EXPANDED_POWER = 16;

    private Simplification() {}

    public static List<Node> apply(List<Node> roots) {
        return Graph.share(Graph.rewrite(roots, Simplification::simplify));
    }

    private static Node simplify(Node node, Node[] operands) {
        if (node.op() == Op.CONSTANT) {
            return constant(node.value());
        }
        if (Arithmetic.folds(node.op())) {
            Node a = operands[0];
            Node b = operands[operands.length - 1];
            if (a.op() == Op.CONSTANT && b.op() == Op.CONSTANT) {
                return constant(Arithmetic.apply(node.op(), a.value(), b.value()));
            }
            if (node.op() == Op.POW
                    && b.op() == Op.CONSTANT
                    && (2 * b.value()) % 1 == 0
                    && Math.abs(b.value()) <= LARGEST_EXPANDED_POWER) {
                return Nodes.widen(power(a, b.value()), node.width());
            }
        }
        return Nodes.rebuild(node, operands);
    }

    private static Node power(Node base, double exponent) {
        if (exponent < 0) {
            return div(Nodes.ONE, power(base, -exponent));
        }
        Node product = exponent % 1 == 0 ? Nodes.ONE : Nodes.apply(Op.SQRT, base);
        Node square = base;
        for (int bits = (int) exponent; bits > 0; bits >>= 1) {
            product = (bits & 1) == 0 ? product : mul(product, square);
            square = mul(square, square);
        }
        return product;
    }
}
