package dev.costate.ode.internal.model;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Op;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Finds the signal in which an operation of the rates, or of their derivatives, was written. It runs only to explain a failure. */
final class OperationOrigin {
    private OperationOrigin() {}

    /** The end of a message, such as {@code in signal 'lift'} after a space, or empty if no signal holds the operation. */
    static String describe(Expr operation, NamedExpressions signals) {
        List<Expr> all = new ArrayList<>(signals.values());
        all.add(operation);
        List<ExprNode> shared = Graph.share(all);
        ExprNode wanted = shared.remove(shared.size() - 1);
        List<ExprNode> order = Graph.order(shared);
        // A derivative's own operation is in no signal, but the value that it divides by or raises is.
        boolean written = order.contains(wanted);
        ExprNode source = wanted;
        if (!written && wanted.arity() > 0) {
            source = wanted.operand(wanted.op() == Op.DIV ? 1 : 0);
        }
        if (source.arity() == 0) {
            return "";
        }
        int signal = smallestAmong(shared, Graph.dependents(order, List.of(source)));
        if (signal < 0) {
            return "";
        }
        String place = written ? " in" : " in the derivative of " + source + " in";
        return place + " signal '" + signals.names().get(signal) + "'";
    }

    /** The index of the root with the fewest nodes among those that are candidates, or -1 if none is. */
    private static int smallestAmong(List<ExprNode> roots, Set<ExprNode> candidates) {
        int smallest = -1;
        int fewestNodes = Integer.MAX_VALUE;
        for (int i = 0; i < roots.size(); i++) {
            if (candidates.contains(roots.get(i))) {
                int nodes = Graph.order(roots.subList(i, i + 1)).size();
                if (nodes < fewestNodes) {
                    smallest = i;
                    fewestNodes = nodes;
                }
            }
        }
        return smallest;
    }
}
