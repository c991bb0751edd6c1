package dev.costate.ode.internal.hybrid.system;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Op;
import dev.costate.ode.internal.model.Definition;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Reads from the structure of a model's rates which switches act on their own arguments, and how their effects combine.
 */
final class SwitchCoupling {
    private final Map<Expr, ExprNode> rates = new HashMap<>();

    /** The list begins with the rates of the model's states, in their order. */
    SwitchCoupling(Definition model, List<ExprNode> rates) {
        for (int row = 0; row < model.states().size(); row++) {
            this.rates.put(model.states().get(row), rates.get(row));
        }
    }

    /** Whether these nodes, which switch on one quantity, are in the rate of a state that the quantity reads. */
    boolean actsOnItself(Set<ExprNode> switches) {
        List<ExprNode> ratesRead = Graph.variables(List.copyOf(switches)).stream()
                .filter(rates::containsKey)
                .map(rates::get)
                .toList();
        return Graph.order(ratesRead).stream().anyMatch(switches::contains);
    }

    /**
     * Whether a node is a sign that acts on its own argument, or such a comparison of sums of states and their limits.
     * These are the relays and the laws of friction, which are apt to chatter.
     */
    boolean isRelay(ExprNode node) {
        boolean compares = node.op() == Op.LESS || node.op() == Op.LESS_EQUAL;
        return (node.op() == Op.SIGN || (compares && hasPiecewiseLinearOperands(node))) && actsOnItself(Set.of(node));
    }

    private boolean hasPiecewiseLinearOperands(ExprNode comparison) {
        List<ExprNode> order = Graph.order(List.of(comparison.operand(0), comparison.operand(1)));
        Set<ExprNode> moving = Graph.dependents(order, rates.keySet());
        return order.stream().filter(moving::contains).allMatch(node -> switch (node.op()) {
            case VARIABLE, ADD, SUB, NEG, ABS, MIN, MAX -> true;
            case MUL -> !moving.contains(node.operand(0)) || !moving.contains(node.operand(1));
            case DIV -> !moving.contains(node.operand(1));
            default -> false;
        });
    }

    /**
     * For each of these modes, the indices of the others that meet it in a product or a function. Modes that meet only
     * in sums have effects that add, which is what sliding along several surfaces at once requires.
     *
     * @param order the nodes of the model, each after its operands
     */
    static List<Set<Integer>> coupled(List<ExprNode> order, List<ModeTable.Mode> modes) {
        // The bit sets hold positions in the list of modes.
        List<Set<Integer>> coupled = new ArrayList<>();
        Map<ExprNode, BitSet> readDirectly = new HashMap<>();
        for (int position = 0; position < modes.size(); position++) {
            for (ExprNode reader : modes.get(position).readers) {
                readDirectly.computeIfAbsent(reader, unused -> new BitSet()).set(position);
            }
            coupled.add(new HashSet<>());
        }

        Map<ExprNode, BitSet> dependencies = new HashMap<>();
        for (ExprNode node : order) {
            BitSet inOperands = new BitSet();
            List<BitSet> operands = new ArrayList<>();
            for (int i = 0; i < node.arity(); i++) {
                operands.add(Objects.requireNonNull(dependencies.get(node.operand(i))));
                inOperands.or(operands.get(i));
            }
            BitSet all = (BitSet) inOperands.clone();
            if (readDirectly.containsKey(node)) {
                all.or(readDirectly.get(node));
            }
            dependencies.put(node, all);

            switch (node.op()) {
                case ADD, SUB, NEG, COPY, PACK, ELEMENT, SUM, DENSE -> {}
                case MUL -> couple(operands.get(0), operands.get(1), modes, coupled);
                case DIV -> couple(operands.get(1), all, modes, coupled);
                case WHERE -> couple(operands.get(0), all, modes, coupled);
                default -> couple(inOperands, all, modes, coupled);
            }
        }
        return coupled;
    }

    /** Couples each mode of one set with each different mode of another. */
    private static void couple(BitSet some, BitSet others, List<ModeTable.Mode> modes, List<Set<Integer>> coupled) {
        for (int one = some.nextSetBit(0); one >= 0; one = some.nextSetBit(one + 1)) {
            for (int other = others.nextSetBit(0); other >= 0; other = others.nextSetBit(other + 1)) {
                if (other != one) {
                    coupled.get(one).add(modes.get(other).index);
                    coupled.get(other).add(modes.get(one).index);
                }
            }
        }
    }
}
