package dev.costate.autodiff.internal.formula;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.Switches;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** Writes an expression in the notation of formulas, for a message. */
public final class FormulaText {
    private static final int DEEPEST = 7;
    private static final int LONGEST = 120;

    // How tightly an operation binds.
    private static final int COMPARISON = 1;
    private static final int SUM = 2;
    private static final int PRODUCT = 3;
    private static final int SIGN = 4;
    private static final int POWER = 5;

    private final Map<ExprNode, String> names = new HashMap<>();

    private FormulaText() {}

    /**
     * The text of an expression. Parts that equal one of the named values are called by that name, and the deepest parts of a
     * long formula are left out.
     */
    public static String of(Expr expression, List<String> names, List<Expr> values) {
        List<Expr> all = new ArrayList<>(values);
        all.add(expression);
        List<ExprNode> shared = Graph.share(Switches.withoutMarks(all));
        ExprNode root = shared.get(values.size());
        var writer = new FormulaText();
        for (int i = 0; i < values.size(); i++) {
            if (shared.get(i).arity() > 0 && shared.get(i) != root) {
                writer.names.putIfAbsent(shared.get(i), names.get(i));
            }
        }

        int depth = DEEPEST;
        while (depth > 1 && writer.write(root, 0, depth).length() > LONGEST) {
            depth--;
        }
        return writer.write(root, 0, depth);
    }

    /** The text is in brackets if it binds less tightly than its place needs. */
    private String write(ExprNode node, int needed, int depth) {
        if (names.containsKey(node)) {
            return names.get(node);
        }
        if (node.arity() == 0) {
            return node.op() == Op.CONSTANT && node.payload() == null ? number(node.value()) : node.toString();
        }
        if (depth == 0 || node.op() == Op.PACK || node.op() == Op.DENSE) {
            return "...";
        }
        ExprNode a = node.operand(0);
        ExprNode b = node.operand(node.arity() - 1);
        return switch (node.op()) {
            case ADD -> infix(a, " + ", b, SUM, needed, depth);
            case SUB -> infix(a, " - ", b, SUM, needed, depth);
            case MUL ->
                a == b
                        ? infix(a, "**", Nodes.constant(2), POWER, needed, depth)
                        : infix(a, "*", b, PRODUCT, needed, depth);
            case DIV -> infix(a, "/", b, PRODUCT, needed, depth);
            case POW -> infix(a, "**", b, POWER, needed, depth);
            case NEG -> bracketed("-" + write(a, PRODUCT, depth), SIGN < needed);
            case EQUAL -> infix(a, " == ", b, COMPARISON, needed, depth);
            case LESS -> comparison(a, " < ", " > ", b, needed, depth);
            case LESS_EQUAL -> comparison(a, " <= ", " >= ", b, needed, depth);
            case ELEMENT -> write(a, POWER + 1, depth - 1) + "[" + node.index() + "]";
            case CALL -> "table(" + write(a, 0, depth - 1) + ")";
            default -> call(node, depth);
        };
    }

    private String call(ExprNode node, int depth) {
        StringJoiner text = new StringJoiner(", ", node.op().label() + "(", ")");
        for (int i = 0; i < node.arity(); i++) {
            text.add(write(node.operand(i), 0, depth - 1));
        }
        return text.toString();
    }

    /** A graph keeps {@code x > 1} as {@code 1 < x}, and people write the number last. */
    private String comparison(ExprNode a, String less, String greater, ExprNode b, int needed, int depth) {
        return a.op() == Op.CONSTANT
                ? infix(b, greater, a, COMPARISON, needed, depth)
                : infix(a, less, b, COMPARISON, needed, depth);
    }

    private String infix(ExprNode a, String symbol, ExprNode b, int binding, int needed, int depth) {
        // Powers group from the right, so a power needs brackets as the base of another.
        String left = write(a, binding == POWER ? binding + 1 : binding, depth - 1);
        return bracketed(left + symbol + write(b, binding + 1, depth - 1), binding < needed);
    }

    private static String bracketed(String text, boolean wanted) {
        return wanted ? "(" + text + ")" : text;
    }

    private static String number(double value) {
        return value == (int) value ? Integer.toString((int) value) : Double.toString(value);
    }
}
