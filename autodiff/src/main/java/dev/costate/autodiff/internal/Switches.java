package dev.costate.autodiff.internal;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.table.Knots;
import java.io.Serializable;
import java.util.List;

/** The nodes whose values jump as their operands move, and those whose slopes do, which are kinks. */
public final class Switches {
    /** The payload of a comparison, sign or floor that solvers leave alone. */
    private static final String UNLOCATED = "unlocated";

    /** The payload of an angle or a kink that solvers leave alone. Fingerprints of problems leave it out. */
    private enum Mark {
        UNLOCATED
    }

    private Switches() {}

    /**
     * Whether this is a comparison, sign, floor or table whose edges a solver is to locate. Equality holds only at isolated
     * points, so it is not among them.
     */
    public static boolean isLocated(ExprNode node) {
        return switch (node.op()) {
            case LESS, LESS_EQUAL, SIGN, FLOOR -> node.payload() == null;
            case CALL -> node.operation() instanceof Knots knots && knots.isLocated();
            default -> false;
        };
    }

    /** Whether this is a comparison, sign or floor within noevent. */
    public static boolean isUnlocated(ExprNode node) {
        return node.op() != Op.VARIABLE && UNLOCATED.equals(node.payload());
    }

    /** Whether this is a switch or a kink of any kind within noevent. */
    public static boolean isOptedOut(ExprNode node) {
        return isUnlocated(node)
                || node.payload() == Mark.UNLOCATED
                || (node.payload() instanceof Knots knots && !knots.isLocated());
    }

    /** Whether the value can jump. The arctangent of a quotient does so where the divisor changes its sign. */
    public static boolean jumps(ExprNode node) {
        return switch (node.op()) {
            case LESS, LESS_EQUAL, SIGN, FLOOR, ATAN2 -> true;
            case ATAN -> node.operand(0).op() == Op.DIV;
            case CALL -> node.operation() instanceof Knots knots && knots.jumps();
            default -> false;
        };
    }

    /** Whether the value is continuous, but its slope can jump. */
    public static boolean isKink(ExprNode node) {
        return switch (node.op()) {
            case ABS, MIN, MAX -> true;
            case CALL -> node.operation() instanceof Knots knots && !knots.jumps();
            default -> false;
        };
    }

    /** The same value, with no located switch or kink in it. */
    public static Expr unlocated(Expr value) {
        return Graph.rewrite(List.of(value), Switches::optOut).get(0);
    }

    private static ExprNode optOut(ExprNode node, ExprNode[] operands) {
        boolean isSmooth = !jumps(node) && !isKink(node);
        if (isSmooth || isOptedOut(node)) {
            return node.with(operands);
        }
        return new ExprNode(node.op(), operands, node.width(), 0, unlocatedPayload(node));
    }

    private static Serializable unlocatedPayload(ExprNode node) {
        if (node.payload() instanceof Knots knots) {
            return knots.unlocated();
        }
        return isLocated(node) ? UNLOCATED : Mark.UNLOCATED;
    }

    /** The same values, in which noevent covers only comparisons, signs, floors and tables. */
    public static List<ExprNode> withoutMarks(List<Expr> values) {
        return Graph.rewrite(
                values,
                (node, operands) -> node.payload() == Mark.UNLOCATED
                        ? new ExprNode(node.op(), operands, node.width(), 0, null)
                        : node.with(operands));
    }

    /** The same values, with abs, min and max written as selections. */
    public static List<ExprNode> withKinksAsSwitches(List<Expr> values) {
        return Graph.rewrite(values, (node, operands) -> switch (node.op()) {
            case ABS -> Nodes.where(operands[0].lessThan(0), operands[0].negate(), operands[0]);
            case MIN -> Nodes.where(operands[1].lessThan(operands[0]), operands[1], operands[0]);
            case MAX -> Nodes.where(operands[0].lessThan(operands[1]), operands[1], operands[0]);
            default -> node.with(operands);
        });
    }
}
