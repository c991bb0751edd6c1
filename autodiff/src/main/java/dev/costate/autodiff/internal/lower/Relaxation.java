package dev.costate.autodiff.internal.lower;

import static dev.costate.autodiff.internal.Nodes.constant;
import static dev.costate.autodiff.internal.Nodes.div;
import static dev.costate.autodiff.internal.Nodes.fma;
import static dev.costate.autodiff.internal.Nodes.mul;
import static dev.costate.autodiff.internal.Nodes.neg;

import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Trades the last bit for speed: multiplies by shared reciprocals, and fuses multiplications into additions.
 *
 * <p>Whatever feeds a comparison or a function with a restricted domain is left as written, because there the last bit can
 * matter: {@code sqrt(1 - t/10)} must not become NaN at t = 10.
 */
public final class Relaxation {
    private static final Set<Op> EDGE_SENSITIVE = Set.of(
            Op.SQRT, Op.LOG, Op.LOG10, Op.POW, Op.ASIN, Op.ACOS, Op.SIGN, Op.FLOOR, Op.LESS, Op.LESS_EQUAL, Op.EQUAL);

    private final Set<Node> varying;
    private final Set<Node> exact = new HashSet<>();
    private final Map<Node, Integer> uses = new HashMap<>();
    private final Map<Node, Integer> usesAsDivisor = new HashMap<>();

    private Relaxation(List<Node> roots, Collection<Node> inputs) {
        List<Node> order = Graph.order(roots);
        varying = Graph.dependents(order, inputs);
        for (Node root : roots) {
            uses.merge(root, 1, Integer::sum);
        }
        for (int n = order.size() - 1; n >= 0; n--) {
            Node node = order.get(n);
            for (int i = 0; i < node.arity(); i++) {
                uses.merge(node.operand(i), 1, Integer::sum);
                if (exact.contains(node) || EDGE_SENSITIVE.contains(node.op()) || (node.op() == Op.WHERE && i == 0)) {
                    exact.add(node.operand(i));
                }
            }
            if (node.op() == Op.DIV && !exact.contains(node)) {
                usesAsDivisor.merge(
                        node.operand(1), node.width() / node.operand(1).width(), Integer::sum);
            }
        }
    }

    /** The inputs are the variables that change from call to call. */
    public static List<Node> apply(List<Node> roots, Collection<Node> inputs) {
        List<Node> multiplied = Graph.share(Graph.rewrite(roots, new Relaxation(roots, inputs)::multiplyByReciprocal));
        return Graph.rewrite(multiplied, new Relaxation(multiplied, inputs)::fuse);
    }

    private boolean mayRelax(Node node) {
        return varying.contains(node) && !exact.contains(node);
    }

    private Node multiplyByReciprocal(Node node, Node[] operands) {
        if (node.op() == Op.DIV && mayRelax(node)) {
            Node divisor = operands[1];
            if (divisor.op() == Op.CONSTANT && Double.isFinite(1 / divisor.value())) {
                return mul(operands[0], constant(1 / divisor.value()));
            }
            if (!varying.contains(node.operand(1)) || usesAsDivisor.getOrDefault(node.operand(1), 0) > 1) {
                return mul(operands[0], div(Nodes.ONE, divisor));
            }
        }
        return node.with(operands);
    }

    private Node fuse(Node node, Node[] operands) {
        if (node.op() == Op.ADD && mayRelax(node)) {
            for (int i = 1; i >= 0; i--) {
                if (isFusible(node, i)) {
                    return fma(operands[i].operand(0), operands[i].operand(1), operands[1 - i]);
                }
            }
        }
        // A difference of two products stays as it is, so that equal products cancel exactly.
        if (node.op() == Op.SUB
                && mayRelax(node)
                && node.operand(0).op() != node.operand(1).op()) {
            if (isFusible(node, 0) && !varying.contains(node.operand(1))) {
                return fma(operands[0].operand(0), operands[0].operand(1), neg(operands[1]));
            }
            for (int i = 0; i < 2 && isFusible(node, 1); i++) {
                if (!varying.contains(node.operand(1).operand(i))) {
                    return fma(neg(operands[1].operand(i)), operands[1].operand(1 - i), operands[0]);
                }
            }
        }
        return node.with(operands);
    }

    private boolean isFusible(Node sum, int term) {
        Node product = sum.operand(term);
        return product.op() == Op.MUL && varying.contains(product) && uses.getOrDefault(product, 0) == 1;
    }
}
