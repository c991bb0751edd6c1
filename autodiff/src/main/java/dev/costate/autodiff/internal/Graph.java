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
        ExprNode apply(ExprNode original, ExprNode[] operands);
    }

    private Graph() {}

    /** Every node that the roots depend on, each after its operands. */
    public static List<ExprNode> order(List<? extends Expr> roots) {
        List<ExprNode> order = new ArrayList<>();
        Set<ExprNode> seen = new HashSet<>();
        Deque<Visit> path = new ArrayDeque<>();
        for (ExprNode root : ExprNode.all(roots)) {
            if (seen.add(root)) {
                path.push(new Visit(root));
            }
            while (!path.isEmpty()) {
                Visit visit = path.element();
                if (visit.next == visit.node.arity()) {
                    order.add(path.pop().node);
                } else {
                    ExprNode operand = visit.node.operand(visit.next++);
                    if (seen.add(operand)) {
                        path.push(new Visit(operand));
                    }
                }
            }
        }
        return order;
    }

    /** Applies a rule to every node, operands first, and returns what the roots became. */
    public static List<ExprNode> rewrite(List<? extends Expr> roots, Rule rule) {
        Map<ExprNode, ExprNode> replacements = new HashMap<>();
        for (ExprNode node : order(roots)) {
            ExprNode[] operands = new ExprNode[node.arity()];
            for (int i = 0; i < operands.length; i++) {
                operands[i] = Objects.requireNonNull(replacements.get(node.operand(i)));
            }
            replacements.put(node, rule.apply(node, operands));
        }
        List<ExprNode> results = ExprNode.all(roots);
        results.replaceAll(replacements::get);
        return results;
    }

    /** The same values, with equal sub-expressions computed once. Variables keep their identity. */
    public static List<ExprNode> share(List<? extends Expr> roots) {
        Map<Structure, ExprNode> known = new HashMap<>();
        return rewrite(roots, (node, operands) -> {
            if (node.op() == Op.VARIABLE) {
                return node;
            }
            return known.computeIfAbsent(new Structure(node.with(operands)), key -> key.node);
        });
    }

    /** The same roots, with each node that is a key replaced by its value. */
    public static List<ExprNode> substitute(
            List<? extends Expr> roots, Map<? extends Expr, ? extends Expr> replacements) {
        return rewrite(roots, (node, operands) -> {
            Expr replacement = replacements.get(node);
            if (replacement != null) {
                return ExprNode.of(replacement);
            }
            boolean unchanged = node.with(operands) == node;
            return unchanged ? node : Nodes.rebuild(node, operands);
        });
    }

    /** The variables that the roots read. */
    public static List<ExprNode> variables(List<? extends Expr> roots) {
        List<ExprNode> variables = order(roots);
        variables.removeIf(node -> node.op() != Op.VARIABLE);
        return variables;
    }

    /** The nodes of {@code order} that are sources, or depend on one. */
    public static Set<ExprNode> dependents(List<ExprNode> order, Collection<? extends Expr> sources) {
        Set<Expr> sought = new HashSet<>(sources);
        Set<ExprNode> dependents = new HashSet<>();
        for (ExprNode node : order) {
            if (sought.contains(node) || readsAny(node, dependents)) {
                dependents.add(node);
            }
        }
        return dependents;
    }

    private static boolean readsAny(ExprNode node, Set<ExprNode> nodes) {
        for (int i = 0; i < node.arity(); i++) {
            if (nodes.contains(node.operand(i))) {
                return true;
            }
        }
        return false;
    }

    /** A node on the path of a depth-first walk, and the next of its operands to visit. */
    private static final class Visit {
        final ExprNode node;
        int next;

        Visit(ExprNode node) {
            this.node = node;
        }
    }

    /** Compares nodes one level deep, which is enough once their operands are shared. */
    private static final class Structure {
        final ExprNode node;

        Structure(ExprNode node) {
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
            ExprNode other = structure.node;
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
