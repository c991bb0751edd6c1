package dev.costate.autodiff.internal;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.table.Knots;
import java.io.Serializable;
import java.util.List;

/** The nodes whose values jump as their operands move. */
public final class Switches {
    /** The payload of a switch that solvers leave alone. */
    private static final String UNLOCATED = "unlocated";

    private Switches() {}

    /** Whether a solver is to locate this node's jumps. Equality holds only at isolated points, so it is not among them. */
    public static boolean isLocated(Node node) {
        return switch (node.op()) {
            case LESS, LESS_EQUAL, SIGN, FLOOR -> node.payload() == null;
            case CALL -> node.operation() instanceof Knots knots && knots.stops() != Knots.Stops.NEVER;
            default -> false;
        };
    }

    public static boolean isUnlocated(Node node) {
        return node.op() != Op.VARIABLE && UNLOCATED.equals(node.payload());
    }

    /** The same value, with no located switch in it. */
    public static Expr unlocated(Expr value) {
        return Graph.rewrite(List.of(value), (node, operands) -> {
                    if (!isLocated(node)) {
                        return node.with(operands);
                    }
                    Serializable payload = node.payload() instanceof Knots knots ? knots.withoutStops() : UNLOCATED;
                    return new Node(node.op(), operands, node.width(), 0, payload);
                })
                .get(0);
    }

    /** The same values, with abs, min and max written as selections. */
    public static List<Node> withKinksAsSwitches(List<Expr> values) {
        return Graph.rewrite(values, (node, operands) -> switch (node.op()) {
            case ABS -> Nodes.where(operands[0].lessThan(0), operands[0].negate(), operands[0]);
            case MIN -> Nodes.where(operands[1].lessThan(operands[0]), operands[1], operands[0]);
            case MAX -> Nodes.where(operands[0].lessThan(operands[1]), operands[1], operands[0]);
            default -> node.with(operands);
        });
    }
}
