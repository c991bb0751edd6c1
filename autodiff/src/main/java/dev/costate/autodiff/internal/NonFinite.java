package dev.costate.autodiff.internal;

import dev.costate.autodiff.Evaluator;
import dev.costate.autodiff.Expr;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * The operation at which a value first stops being finite.
 *
 * @param operation a node whose operands are finite, or a variable
 * @param equation the operation on numbers, such as {@code sqrt(-0.5) is NaN}
 */
public record NonFinite(ExprNode operation, String equation) {
    private static final Map<Op, String> SYMBOLS =
            Map.of(Op.ADD, " + ", Op.SUB, " - ", Op.MUL, " * ", Op.MASKED_MUL, " * ", Op.DIV, " / ", Op.POW, " ** ");

    private static final int NONE = -1;

    /**
     * Traces a value back along the selected branches. It compiles the graph, so it is too slow for anything but messages.
     *
     * @return null if the value is finite
     */
    public static @Nullable NonFinite trace(Expr value, List<? extends Expr> variables, double[] arguments) {
        Map<ExprNode, double[]> values = evaluateEveryNode(value, variables, arguments);
        ExprNode node = ExprNode.of(value);
        int element = firstNonFinite(node, values);
        while (element != NONE) {
            int operand = operandToBlame(node, element, values);
            if (operand == NONE) {
                return new NonFinite(node, equation(node, element, values));
            }
            element = elementToBlame(node, element, node.operand(operand), values);
            node = node.operand(operand);
        }
        return null;
    }

    private static Map<ExprNode, double[]> evaluateEveryNode(
            Expr value, List<? extends Expr> variables, double[] arguments) {
        List<ExprNode> nodes = Graph.order(List.of(value));
        double[] results = Evaluator.of(variables, nodes).apply(arguments);
        Map<ExprNode, double[]> values = new HashMap<>();
        int offset = 0;
        for (ExprNode node : nodes) {
            values.put(node, Arrays.copyOfRange(results, offset, offset + node.width()));
            offset += node.width();
        }
        return values;
    }

    private static int firstNonFinite(ExprNode node, Map<ExprNode, double[]> values) {
        for (int element = 0; element < node.width(); element++) {
            if (!Double.isFinite(valueOf(node, element, values))) {
                return element;
            }
        }
        return NONE;
    }

    /** A scalar has the same value for every element. */
    private static double valueOf(ExprNode node, int element, Map<ExprNode, double[]> values) {
        return Objects.requireNonNull(values.get(node))[Math.min(element, node.width() - 1)];
    }

    /** The operand from which an element of a node got a value that is not finite, if it did not arise in the node. */
    private static int operandToBlame(ExprNode node, int element, Map<ExprNode, double[]> values) {
        if (node.op() == Op.WHERE) {
            return valueOf(node.operand(0), element, values) != 0 ? 1 : 2;
        }
        if (node.op() == Op.PACK) {
            return element;
        }
        for (int i = 0; i < node.arity(); i++) {
            ExprNode operand = node.operand(i);
            boolean isFinite = node.op().isElementwise()
                    ? Double.isFinite(valueOf(operand, element, values))
                    : firstNonFinite(operand, values) == NONE;
            if (!isFinite) {
                return i;
            }
        }
        return NONE;
    }

    /** The element of an operand that made this element of a node not finite. */
    private static int elementToBlame(ExprNode node, int element, ExprNode operand, Map<ExprNode, double[]> values) {
        if (node.op() == Op.ELEMENT) {
            return node.index();
        }
        if (node.op().isElementwise()) {
            return Math.min(element, operand.width() - 1);
        }
        return firstNonFinite(operand, values);
    }

    private static String equation(ExprNode node, int element, Map<ExprNode, double[]> values) {
        String result = " is " + valueOf(node, element, values);
        if (!node.op().isElementwise()) {
            return node + result;
        }
        String symbol = SYMBOLS.get(node.op());
        StringJoiner text =
                symbol == null ? new StringJoiner(", ", node.op().label() + "(", ")") : new StringJoiner(symbol);
        for (int i = 0; i < node.arity(); i++) {
            text.add(String.format(Locale.ROOT, "%.6g", valueOf(node.operand(i), element, values)));
        }
        return text + result;
    }
}
