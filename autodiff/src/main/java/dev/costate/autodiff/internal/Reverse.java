package dev.costate.autodiff.internal;

import static dev.costate.autodiff.Functions.abs;
import static dev.costate.autodiff.internal.Nodes.where;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The reverse sweep, as a transform from one graph to another. */
public final class Reverse {
    private final Set<Node> active;
    private final Map<Node, Seed> cotangents = new HashMap<>();
    /** Cotangents of single elements, gathered so that an array's is packed once. */
    private final Map<Node, @Nullable Seed[]> elements = new HashMap<>();

    private Reverse(Set<Node> active) {
        this.active = active;
    }

    /** For each variable, the sum over the outputs of seed times derivative. */
    public static List<Node> sweep(List<Node> outputs, List<Node> seeds, List<Node> variables) {
        List<Node> shared = Graph.share(outputs);
        List<Node> order = Graph.order(shared);
        Reverse sweep = new Reverse(Graph.dependents(order, variables));
        for (int i = 0; i < shared.size(); i++) {
            sweep.accumulate(shared.get(i), new Seed(seeds.get(i), false));
        }
        for (int i = order.size() - 1; i >= 0; i--) {
            sweep.visit(order.get(i));
        }
        List<Node> results = new ArrayList<>();
        for (Node variable : variables) {
            Seed cotangent = sweep.cotangents.get(variable);
            results.add(cotangent == null ? Nodes.widen(Nodes.ZERO, variable.width()) : cotangent.value());
        }
        return results;
    }

    private void visit(Node node) {
        @Nullable Seed[] parts = elements.get(node);
        if (parts != null) {
            accumulate(node, Seed.pack(parts));
        }
        Seed seed = cotangents.get(node);
        if (seed == null) {
            return;
        }
        if (node.op() == Op.ELEMENT) {
            @Nullable Seed[] siblings = elements.computeIfAbsent(node.operand(0), array -> new Seed[array.width()]);
            siblings[node.index()] = seed.plus(siblings[node.index()]);
            return;
        }
        for (int i = 0; i < node.arity(); i++) {
            if (active.contains(node.operand(i))) {
                accumulate(
                        node.operand(i),
                        node.op().isElementwise() ? elementwise(node, i, seed) : seed.with(wholeArray(node, i, seed)));
            }
        }
    }

    private void accumulate(Node node, @Nullable Seed contribution) {
        if (contribution != null && !contribution.value().is(0) && active.contains(node)) {
            cotangents.put(node, contribution.plus(cotangents.get(node)));
        }
    }

    private static @Nullable Seed elementwise(Node node, int operand, Seed seed) {
        Seed contribution = Partials.chain(node, operand, seed);
        boolean repeated = node.operand(operand).width() < node.width();
        return contribution != null && repeated ? contribution.with(Nodes.sum(contribution.value())) : contribution;
    }

    private static Node wholeArray(Node node, int operand, Seed seed) {
        Node cotangent = seed.value();
        Node a = node.operand(0);
        boolean first = operand == 0;
        return switch (node.op()) {
            case PACK -> Nodes.element(cotangent, operand);
            case SUM -> Nodes.widen(cotangent, a.width());
            case DENSE ->
                first
                        ? Nodes.outer(
                                node.shape(), cotangent, seed.masked() ? finitePart(node.operand(1)) : node.operand(1))
                        : Nodes.transposed(node.shape(), a, cotangent);
            case TRANSPOSED ->
                first ? Nodes.outer(node.shape(), node.operand(1), cotangent) : Nodes.dense(node.shape(), a, cotangent);
            case OUTER ->
                first
                        ? Nodes.dense(node.shape(), cotangent, node.operand(1))
                        : Nodes.transposed(node.shape(), cotangent, a);
            case CALL -> pullback(node, seed);
            default -> throw new IllegalStateException(node.op() + " has no reverse rule");
        };
    }

    /** An unselected layer may have NaN inputs, and its zero cotangent times those must stay zero. */
    private static Node finitePart(Node input) {
        return where(abs(input).lessThan(Double.POSITIVE_INFINITY), input, Nodes.ZERO);
    }

    static Node pullback(Node call, Seed seed) {
        Node input = call.operand(0);
        Node result = Node.of(call.operation().pullback(input, call, seed.value()));
        if (result.width() != input.width()) {
            throw new IllegalArgumentException("The pullback of " + call.operation() + " has " + result.width()
                    + " elements, but the operation has " + input.width() + " inputs");
        }
        return seed.masked() ? where(abs(seed.value()).sum(), result, Nodes.ZERO) : result;
    }
}
