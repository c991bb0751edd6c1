package dev.costate.autodiff.internal.lower;

import static dev.costate.autodiff.internal.Nodes.fma;
import static dev.costate.autodiff.internal.Nodes.mul;

import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.LayerShape;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/**
 * Rewrites a layer with few inputs as one loop over its outputs. Its inputs then stay in registers, and the loop fuses with
 * the activation, which saves the set-up of the general product.
 */
public final class NarrowLayers {
    /** The most inputs that a narrow layer has. */
    public static final int MOST_TERMS = 16;

    private NarrowLayers() {}

    /** Only layers whose weights are among the shared variables are rewritten. */
    public static List<ExprNode> apply(List<ExprNode> roots, Collection<ExprNode> sharedVariables, int mostTerms) {
        Set<ExprNode> shared = new HashSet<>(sharedVariables);
        return Graph.rewrite(roots, (node, operands) -> {
            boolean product = node.op() == Op.DENSE || node.op() == Op.TRANSPOSED;
            if (product && shared.contains(operands[0]) && operands[1].width() <= mostTerms) {
                return unroll(node, operands[0], operands[1]);
            }
            return node.with(operands);
        });
    }

    private static ExprNode unroll(ExprNode product, ExprNode weights, ExprNode input) {
        LayerShape shape = product.shape();
        int results = product.width();
        ExprNode sum = shape.biased() ? Nodes.slice(weights, shape.outputs() * shape.inputs(), 1, results) : null;
        for (int term = 0; term < input.width(); term++) {
            ExprNode factors = product.op() == Op.DENSE
                    ? Nodes.slice(weights, term, shape.inputs(), results)
                    : Nodes.slice(weights, term * shape.inputs(), 1, results);
            ExprNode x = Nodes.element(input, term);
            sum = sum == null ? mul(factors, x) : fma(factors, x, sum);
        }
        return Objects.requireNonNull(sum);
    }
}
