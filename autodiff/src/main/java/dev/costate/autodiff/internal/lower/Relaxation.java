package dev.costate.autodiff.internal.lower;

import static dev.costate.autodiff.internal.Nodes.constant;
import static dev.costate.autodiff.internal.Nodes.div;
import static dev.costate.autodiff.internal.Nodes.fma;
import static dev.costate.autodiff.internal.Nodes.mul;
import static dev.costate.autodiff.internal.Nodes.neg;

import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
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

    private final Set<ExprNode> varying;

    /** The nodes that must round as written. */
    private final Set<ExprNode> exact = new HashSet<>();

    private final Map<ExprNode, Integer> uses = new HashMap<>();
    private final Map<ExprNode, Integer> usesAsDivisor = new HashMap<>();

    private Relaxation(List<ExprNode> roots, Collection<ExprNode> inputs) {
        List<ExprNode> order = Graph.order(roots);
        varying = Graph.dependents(order, inputs);
        for (ExprNode root : roots) {
            uses.merge(root, 1, Integer::sum);
        }
        for (int n = order.size() - 1; n >= 0; n--) {
            ExprNode node = order.get(n);
            for (int i = 0; i < node.arity(); i++) {
                uses.merge(node.operand(i), 1, Integer::sum);
                boolean isCondition = node.op() == Op.WHERE && i == 0;
                if (isCondition || exact.contains(node) || EDGE_SENSITIVE.contains(node.op())) {
                    exact.add(node.operand(i));
                }
            }
            if (node.op() == Op.DIV && !exact.contains(node)) {
                ExprNode divisor = node.operand(1);
                int divisions = node.width() / divisor.width();
                usesAsDivisor.merge(divisor, divisions, Integer::sum);
            }
        }
    }

    /** Relaxes the roots. The inputs are the variables that change from call to call. */
    public static List<ExprNode> apply(List<ExprNode> roots, Collection<ExprNode> inputs) {
        List<ExprNode> multiplied =
                Graph.share(Graph.rewrite(roots, new Relaxation(roots, inputs)::multiplyByReciprocal));
        return Graph.rewrite(multiplied, new Relaxation(multiplied, inputs)::fuse);
    }

    private boolean mayRelax(ExprNode node) {
        return varying.contains(node) && !exact.contains(node);
    }

    private ExprNode multiplyByReciprocal(ExprNode node, ExprNode[] operands) {
        if (node.op() == Op.DIV && mayRelax(node)) {
            ExprNode divisor = operands[1];
            if (divisor.op() == Op.CONSTANT && Double.isFinite(1 / divisor.value())) {
                return mul(operands[0], constant(1 / divisor.value()));
            }
            if (!varying.contains(node.operand(1)) || usesAsDivisor.getOrDefault(node.operand(1), 0) > 1) {
                return mul(operands[0], div(Nodes.ONE, divisor));
            }
        }
        return node.with(operands);
    }

    private ExprNode fuse(ExprNode node, ExprNode[] operands) {
        if (!mayRelax(node)) {
            return node.with(operands);
        }
        return switch (node.op()) {
            case ADD -> fuseSum(node, operands);
            case SUB -> fuseDifference(node, operands);
            default -> node.with(operands);
        };
    }

    private ExprNode fuseSum(ExprNode sum, ExprNode[] operands) {
        if (isFusible(sum, 1)) {
            return fma(operands[1].operand(0), operands[1].operand(1), operands[0]);
        }
        if (isFusible(sum, 0)) {
            return fma(operands[0].operand(0), operands[0].operand(1), operands[1]);
        }
        return sum.with(operands);
    }

    /** Fuses only where the negation falls on a value that does not vary, so that it costs nothing in a call. */
    private ExprNode fuseDifference(ExprNode difference, ExprNode[] operands) {
        ExprNode subtrahend = difference.operand(1);
        // A difference of two products stays as it is, so that equal products cancel exactly.
        if (difference.operand(0).op() == subtrahend.op()) {
            return difference.with(operands);
        }
        if (isFusible(difference, 0) && !varying.contains(subtrahend)) {
            return fma(operands[0].operand(0), operands[0].operand(1), neg(operands[1]));
        }
        if (isFusible(difference, 1)) {
            for (int factor = 0; factor < 2; factor++) {
                if (!varying.contains(subtrahend.operand(factor))) {
                    return fma(neg(operands[1].operand(factor)), operands[1].operand(1 - factor), operands[0]);
                }
            }
        }
        return difference.with(operands);
    }

    /** Whether a term is a product that varies and that nothing else reads. */
    private boolean isFusible(ExprNode sum, int term) {
        ExprNode product = sum.operand(term);
        return product.op() == Op.MUL && varying.contains(product) && uses.getOrDefault(product, 0) == 1;
    }
}
