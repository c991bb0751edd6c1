package dev.costate.ode.internal.hybrid;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.Switches;
import dev.costate.autodiff.internal.table.Knots;
import dev.costate.ode.internal.model.Definition;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Rewrites expressions so that they are smooth within a step and a little beyond it. Each switch reads a mode: an extra
 * state without a rate, which changes only where the switch's argument is found to cross.
 */
final class Freezer {
    /** What can leave its domain when a frozen branch is followed past its switch. */
    private static final Set<Op> PARTIAL = Set.of(Op.SQRT, Op.LOG, Op.LOG10, Op.POW, Op.ASIN, Op.ACOS);

    final List<Expr> modes = new ArrayList<>();
    /** One for each mode, each after those that it depends on. */
    final List<Watch> watches = new ArrayList<>();

    private final Definition model;
    private final boolean locatesKinks;
    /** The rewritten nodes that change within a step, each with whether it follows time alone. */
    private final Map<Node, Boolean> varying = new HashMap<>();

    /** A kink, as of abs or of a linear table, is a switch in the first derivative. Second derivatives need its timing. */
    Freezer(Definition model, boolean locatesKinks) {
        this.model = model;
        this.locatesKinks = locatesKinks;
    }

    List<Expr> freeze(List<Expr> written) {
        List<Expr> expressions = locatesKinks ? List.copyOf(Switches.withKinksAsSwitches(written)) : written;
        if (Graph.order(expressions).stream().noneMatch(Switches::isLocated)) {
            return expressions;
        }
        varying.put(Node.of(model.time()), true);
        for (int row = 0; row < model.states().size(); row++) {
            if (!Node.of(model.rates().get(row)).is(0)) {
                varying.put(Node.of(model.states().get(row)), false);
            }
        }
        List<Node> live = Graph.share(expressions);
        List<Node> frozen = Graph.rewrite(live, this::rewrite);
        List<Node> order = Graph.order(frozen);
        Set<Node> switched = Graph.dependents(order, modes);
        Set<Node> fragile = Graph.dependents(
                order,
                order.stream().filter(node -> PARTIAL.contains(node.op())).toList());
        List<Expr> results = new ArrayList<>(frozen);
        for (int i = 0; i < results.size(); i++) {
            Node value = frozen.get(i);
            if (switched.contains(value) && fragile.contains(value)) {
                // As in where(x > 0, sqrt(x), 0): a step that could not pass the switch would never find it.
                results.set(i, where(value.minus(value).equalTo(0), value, live.get(i)));
            }
        }
        return results;
    }

    private Node rewrite(Node original, Node[] operands) {
        Node node = original.with(operands);
        boolean varies = false;
        boolean byTimeAlone = true;
        for (Node operand : operands) {
            varies |= varying.containsKey(operand);
            byTimeAlone &= varying.getOrDefault(operand, true);
        }
        boolean onlyBends = node.payload() instanceof Knots knots && knots.stops() == Knots.Stops.FOR_TIME;
        if (varies && Switches.isLocated(node) && (byTimeAlone || !onlyBends || locatesKinks)) {
            Expr argument = operands.length == 2 ? operands[1].minus(operands[0]) : operands[0];
            return Nodes.pack(IntStream.range(0, node.width())
                    .mapToObj(i -> Node.of(frozen(node, argument.get(i))))
                    .toList());
        }
        if (varies) {
            varying.put(node, byTimeAlone);
        }
        return node;
    }

    private Expr frozen(Node node, Expr argument) {
        Partition cells = node.payload() instanceof Knots knots
                ? Partition.of(knots)
                : node.op() == Op.FLOOR ? Partition.INTEGERS : Partition.SIGNS;
        boolean isTime = argument.equals(model.time()) && !cells.equals(Partition.SIGNS);
        Expr mode = variable(node.op().label() + "(...)");
        watches.add(new Watch(argument, cells, model.states().size() + modes.size(), -1, isTime));
        modes.add(mode);
        // A mode is -1 while its argument is NaN. That makes a comparison false, as it should be, but a number must be
        // NaN.
        return switch (node.op()) {
            case LESS -> mode.greaterThan(0);
            case LESS_EQUAL -> mode.atLeast(0);
            default -> isTime ? mode : where(argument.equalTo(argument), mode, constant(Double.NaN));
        };
    }
}
