package dev.costate.autodiff.internal.derivative;

import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Forward-mode differentiation, as a transform from one graph to another. */
public final class ForwardMode {
    private final Map<ExprNode, Seed> tangents = new HashMap<>();

    private ForwardMode() {}

    /** For each output, the sum over the variables of derivative times seed. */
    public static List<ExprNode> sweep(List<ExprNode> outputs, List<ExprNode> variables, List<ExprNode> seeds) {
        ForwardMode sweep = new ForwardMode();
        for (int i = 0; i < variables.size(); i++) {
            sweep.accumulate(variables.get(i), new Seed(seeds.get(i), false));
        }
        List<ExprNode> results = Graph.share(outputs);
        for (ExprNode node : Graph.order(results)) {
            sweep.visit(node);
        }
        results.replaceAll(output -> {
            Seed tangent = sweep.tangents.get(output);
            return tangent == null ? Nodes.widen(Nodes.ZERO, output.width()) : tangent.value();
        });
        return results;
    }

    private void visit(ExprNode node) {
        @Nullable Seed[] seeds = new Seed[node.arity()];
        for (int i = 0; i < seeds.length; i++) {
            seeds[i] = tangents.get(node.operand(i));
        }
        for (int i = 0; i < seeds.length; i++) {
            Seed seed = seeds[i];
            if (seed == null) {
                continue;
            }
            if (node.op() == Op.PACK) {
                accumulate(node, Seed.pack(seeds));
                return;
            }
            if (node.op().isElementwise()) {
                accumulate(node, elementwise(node, i, seed));
            } else {
                accumulate(node, seed.with(wholeArray(node, i, seed.value())));
            }
        }
    }

    private static @Nullable Seed elementwise(ExprNode node, int operand, Seed seed) {
        if (!Partials.isSteep(node, operand)) {
            return Partials.chain(node, operand, seed);
        }
        // Masking keeps a tangent of zero at zero, even where the slope is infinite.
        Seed tangent = Partials.chain(node, operand, seed.withMask(true));
        return tangent == null ? null : tangent.withMask(seed.masked());
    }

    private void accumulate(ExprNode node, @Nullable Seed contribution) {
        if (contribution != null && !contribution.value().is(0)) {
            Seed widened = contribution.with(Nodes.widen(contribution.value(), node.width()));
            tangents.put(node, widened.plus(tangents.get(node)));
        }
    }

    /** The share of one operand in the tangent of an operation on whole arrays. */
    private static ExprNode wholeArray(ExprNode node, int operand, ExprNode tangent) {
        ExprNode a = node.operand(0);
        boolean first = operand == 0;
        return switch (node.op()) {
            case ELEMENT -> Nodes.element(tangent, node.index());
            case SUM -> Nodes.sum(tangent);
            case DENSE ->
                first
                        ? Nodes.dense(node.shape(), tangent, node.operand(1))
                        : Nodes.dense(node.shape().unbiased(), a, tangent);
            case TRANSPOSED ->
                first
                        ? Nodes.transposed(node.shape(), tangent, node.operand(1))
                        : Nodes.transposed(node.shape(), a, tangent);
            case OUTER ->
                first
                        ? Nodes.outer(node.shape(), tangent, node.operand(1))
                        : Nodes.outer(node.shape().unbiased(), a, tangent);
            case CALL -> pushforward(node, tangent);
            default -> throw new IllegalStateException(node.op() + " has no forward rule");
        };
    }

    /** A pullback is linear in its cotangent, so a reverse sweep over it transposes it back into the Jacobian. */
    private static ExprNode pushforward(ExprNode call, ExprNode tangent) {
        ExprNode cotangent = Nodes.variable("cotangent", call.width());
        ExprNode pullback = ReverseMode.pullback(call, new Seed(cotangent, false));
        List<ExprNode> product = ReverseMode.sweep(List.of(pullback), List.of(tangent), List.of(cotangent));
        return Graph.substitute(product, Map.of(cotangent, Nodes.widen(Nodes.ZERO, call.width())))
                .get(0);
    }
}
