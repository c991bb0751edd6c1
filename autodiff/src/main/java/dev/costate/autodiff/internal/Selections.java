package dev.costate.autodiff.internal;

import dev.costate.autodiff.Expr;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** For each node of a graph, the condition under which it affects a result. A node in an unselected branch affects none. */
public final class Selections {
    private final Map<ExprNode, ExprNode> conditions = new HashMap<>();

    public Selections(List<? extends Expr> results) {
        results.forEach(result -> conditions.put(ExprNode.of(result), Nodes.ONE));
        List<ExprNode> order = Graph.order(results);
        for (int i = order.size() - 1; i >= 0; i--) {
            ExprNode node = order.get(i);
            for (int operand = 0; operand < node.arity(); operand++) {
                conditions.merge(node.operand(operand), through(node, operand), Selections::either);
            }
        }
    }

    /** The scalar condition under which a node is selected. An array counts as selected if any of its elements may be. */
    public ExprNode of(ExprNode node) {
        return Objects.requireNonNull(conditions.get(node));
    }

    /** The condition under which an operand affects a result by way of this node. */
    private ExprNode through(ExprNode node, int operand) {
        ExprNode outer = of(node);
        if (node.op() != Op.WHERE || operand == 0 || node.operand(0).width() > 1) {
            return outer;
        }
        Expr isTaken = operand == 1 ? node.operand(0) : node.operand(0).not();
        return ExprNode.of(outer.is(1) ? isTaken : outer.and(isTaken));
    }

    private static ExprNode either(ExprNode first, ExprNode second) {
        if (first.is(1) || second.is(1)) {
            return Nodes.ONE;
        }
        return first.equals(second) ? first : ExprNode.of(first.or(second));
    }
}
