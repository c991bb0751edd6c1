package dev.costate.autodiff.internal;

import dev.costate.autodiff.Expr;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Walks and rewrites graphs. Nothing here recurses, because a long sum is as deep as it is long. */
public final class Graph {
    /** Gives the replacement for a node whose operands have already been replaced. */
    public interface Rule {
        Node apply(Node original, Node[] operands);
    }

    private Graph() {}

    /** Every node that the roots depend on, each after its operands. */
    public static List<Node> order(List<? extends Expr> roots) {
        List<Node> order = new ArrayList<>();
        Set<Node> seen = new HashSet<>();
        Deque<Visit> path = new ArrayDeque<>();
        for (Node root : Node.all(roots)) {
            if (seen.add(root)) {
                path.push(new Visit(root));
            }
            while (!path.isEmpty()) {
                Visit visit = path.element();
                if (visit.next == visit.node.arity()) {
                    order.add(path.pop().node);
                } else {
                    Node operand = visit.node.operand(visit.next++);
                    if (seen.add(operand)) {
                        path.push(new Visit(operand));
                    }
                }
            }
        }
        return order;
    }

    public static List<Node> rewrite(List<? extends Expr> roots, Rule rule) {
        Map<Node, Node> replacements = new HashMap<>();
        for (Node node : order(roots)) {
            Node[] operands = new Node[node.arity()];
            for (int i = 0; i < operands.length; i++) {
                operands[i] = Objects.requireNonNull(replacements.get(node.operand(i)));
            }
            replacements.put(node, rule.apply(node, operands));
        }
        List<Node> results = Node.all(roots);
        results.replaceAll(replacements::get);
        return results;
    }

    /** The same values, with equal sub-expressions computed once. Variables keep their identity. */
    public static List<Node> share(List<? extends Expr> roots) {
        Map<Structure, Node> known = new HashMap<>();
        return rewrite(
                roots,
                (node, operands) -> node.op() == Op.VARIABLE
                        ? node
                        : known.computeIfAbsent(new Structure(node.with(operands)), key -> key.node));
    }

    public static List<Node> substitute(List<? extends Expr> roots, Map<? extends Expr, ? extends Expr> replacements) {
        return rewrite(roots, (node, operands) -> {
            Expr replacement = replacements.get(node);
            return replacement != null
                    ? Node.of(replacement)
                    : node.with(operands) == node ? node : Nodes.rebuild(node, operands);
        });
    }

    /** The variables that the roots read. */
    public static List<Node> variables(List<? extends Expr> roots) {
        List<Node> variables = order(roots);
        variables.removeIf(node -> node.op() != Op.VARIABLE);
        return variables;
    }

    /** The nodes of {@code order} that are sources, or depend on one. */
    public static Set<Node> dependents(List<Node> order, Collection<? extends Expr> sources) {
        Set<Expr> sought = new HashSet<>(sources);
        Set<Node> dependents = new HashSet<>();
        for (Node node : order) {
            boolean depends = sought.contains(node);
            for (int i = 0; i < node.arity() && !depends; i++) {
                depends = dependents.contains(node.operand(i));
            }
            if (depends) {
                dependents.add(node);
            }
        }
        return dependents;
    }

    private static final class Visit {
        final Node node;
        int next;

        Visit(Node node) {
            this.node = node;
        }
    }

    /** Compares nodes one level deep, which is enough once their operands are shared. */
    private static final class Structure {
        final Node node;

        Structure(Node node) {
            this.node = node;
        }

        private boolean commutes() {
            return node.op() == Op.ADD || node.op() == Op.MUL;
        }

        @Override
        public boolean equals(@Nullable Object object) {
            if (!(object instanceof Structure structure)) {
                return false;
            }
            Node other = structure.node;
            if (node.op() != other.op()
                    || node.width() != other.width()
                    || Double.doubleToRawLongBits(node.value()) != Double.doubleToRawLongBits(other.value())
                    || !Objects.equals(node.payload(), other.payload())) {
                return false;
            }
            for (int i = 0; i < node.arity(); i++) {
                if (node.operand(i) != other.operand(i)) {
                    return commutes() && node.operand(0) == other.operand(1) && node.operand(1) == other.operand(0);
                }
            }
            return true;
        }

        @Override
        public int hashCode() {
            int hash = 0;
            for (int i = 0; i < node.arity(); i++) {
                hash = (commutes() ? hash : 31 * hash) + node.operand(i).hashCode();
            }
            return hash + 31 * node.op().hashCode() + Double.hashCode(node.value()) + Objects.hashCode(node.payload());
        }
    }
}
