package dev.costate.autodiff.internal;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The forward sweep, as a transform from one graph to another. */
public final class Forward {
    private final Map<Node, Seed> tangents = new HashMap<>();

    private Forward() {}

    /** For each output, the sum over the variables of derivative times seed. */
    public static List<Node> sweep(List<Node> outputs, List<Node> variables, List<Node> seeds) {
        Forward sweep = new Forward();
        for (int i = 0; i < variables.size(); i++) {
            sweep.accumulate(variables.get(i), new Seed(seeds.get(i), false));
        }
        List<Node> results = Graph.share(outputs);
        for (Node node : Graph.order(results)) {
            sweep.visit(node);
        }
        results.replaceAll(output -> {
            Seed tangent = sweep.tangents.get(output);
            return tangent == null ? Nodes.widen(Nodes.ZERO, output.width()) : tangent.value();
        });
        return results;
    }

    private void visit(Node node) {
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
            accumulate(
                    node,
                    node.op().isElementwise()
                            ? Partials.chain(node, i, seed)
                            : seed.with(wholeArray(node, i, seed.value())));
        }
    }

    private void accumulate(Node node, @Nullable Seed contribution) {
        if (contribution != null && !contribution.value().is(0)) {
            tangents.put(
                    node,
                    contribution
                            .with(Nodes.widen(contribution.value(), node.width()))
                            .plus(tangents.get(node)));
        }
    }

    private static Node wholeArray(Node node, int operand, Node tangent) {
        Node a = node.operand(0);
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
    private static Node pushforward(Node call, Node tangent) {
        Node cotangent = Nodes.variable("cotangent", call.width());
        Node pullback = Reverse.pullback(call, new Seed(cotangent, false));
        List<Node> product = Reverse.sweep(List.of(pullback), List.of(tangent), List.of(cotangent));
        return Graph.substitute(product, Map.of(cotangent, Nodes.widen(Nodes.ZERO, call.width())))
                .get(0);
    }
}
