package dev.costate.autodiff.internal.derivative;

import static dev.costate.autodiff.Functions.abs;
import static dev.costate.autodiff.internal.Nodes.where;

import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reverse-mode differentiation, as a transform from one graph to another. */
public final class ReverseMode {
    /** The nodes that depend on a variable of the derivative. */
    private final Set<ExprNode> active;

    private final Map<ExprNode, Seed> cotangents = new HashMap<>();
    /** Cotangents of single elements, gathered so that an array's is packed once. */
    private final Map<ExprNode, @Nullable Seed[]> elements = new HashMap<>();

    private ReverseMode(Set<ExprNode> active) {
        this.active = active;
    }

    /** For each variable, the sum over the outputs of seed times derivative. */
    public static List<ExprNode> sweep(List<ExprNode> outputs, List<ExprNode> seeds, List<ExprNode> variables) {
        List<ExprNode> shared = Graph.share(outputs);
        List<ExprNode> order = Graph.order(shared);
        ReverseMode sweep = new ReverseMode(Graph.dependents(order, variables));
        for (int i = 0; i < shared.size(); i++) {
            sweep.accumulate(shared.get(i), new Seed(seeds.get(i), false));
        }
        for (int i = order.size() - 1; i >= 0; i--) {
            sweep.visit(order.get(i));
        }
        List<ExprNode> results = new ArrayList<>();
        for (ExprNode variable : variables) {
            Seed cotangent = sweep.cotangents.get(variable);
            results.add(cotangent == null ? Nodes.widen(Nodes.ZERO, variable.width()) : cotangent.value());
        }
        return results;
    }

    private void visit(ExprNode node) {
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
            ExprNode operand = node.operand(i);
            if (!active.contains(operand)) {
                continue;
            }
            if (node.op().isElementwise()) {
                accumulate(operand, elementwise(node, i, seed));
            } else {
                accumulate(operand, seed.with(wholeArray(node, i, seed)));
            }
        }
    }

    private void accumulate(ExprNode node, @Nullable Seed contribution) {
        if (contribution != null && !contribution.value().is(0) && active.contains(node)) {
            cotangents.put(node, contribution.plus(cotangents.get(node)));
        }
    }

    private static @Nullable Seed elementwise(ExprNode node, int operand, Seed seed) {
        Seed contribution = Partials.chain(node, operand, seed);
        if (contribution == null) {
            return null;
        }
        if (Partials.isSteep(node, operand)) {
            contribution = contribution.asUnbounded();
        }
        // A scalar that applies to every element of an array collects the cotangents of them all.
        boolean repeated = node.operand(operand).width() < node.width();
        return repeated ? contribution.with(Nodes.sum(contribution.value())) : contribution;
    }

    /** The share of an operation on whole arrays in the cotangent of one operand. */
    private static ExprNode wholeArray(ExprNode node, int operand, Seed seed) {
        ExprNode cotangent = seed.value();
        ExprNode a = node.operand(0);
        boolean first = operand == 0;
        return switch (node.op()) {
            case PACK -> Nodes.element(cotangent, operand);
            case SUM -> Nodes.widen(cotangent, a.width());
            case DENSE -> first ? weightsCotangent(node, seed) : Nodes.transposed(node.shape(), a, cotangent);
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

    private static ExprNode weightsCotangent(ExprNode layer, Seed seed) {
        ExprNode input = layer.operand(1);
        if (seed.masked()) {
            // An unselected layer may have NaN inputs, and their product with its zero cotangent must stay zero.
            input = where(abs(input).lessThan(Double.POSITIVE_INFINITY), input, Nodes.ZERO);
        }
        return Nodes.outer(layer.shape(), seed.value(), input);
    }

    /** The cotangent of an outside operation's input. It is zero where a masked seed is zero throughout. */
    static ExprNode pullback(ExprNode call, Seed seed) {
        ExprNode input = call.operand(0);
        ExprNode result = ExprNode.of(call.operation().pullback(input, call, seed.value()));
        if (result.width() != input.width()) {
            throw new IllegalArgumentException("The pullback of " + call.operation() + " has " + result.width()
                    + " elements, but the operation has " + input.width() + " inputs");
        }
        return seed.masked() ? where(abs(seed.value()).sum(), result, Nodes.ZERO) : result;
    }
}
