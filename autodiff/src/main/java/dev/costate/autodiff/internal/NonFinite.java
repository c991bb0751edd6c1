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
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The operation at which a value first stops being finite.
 *
 * @param operation a node whose operands are finite, or a variable
 * @param equation the operation on numbers, such as {@code sqrt(-0.5) is NaN}
 */
public record NonFinite(Node operation, String equation) {
    private static final Map<Op, String> SYMBOLS =
            Map.of(Op.ADD, " + ", Op.SUB, " - ", Op.MUL, " * ", Op.MASKED_MUL, " * ", Op.DIV, " / ", Op.POW, " ** ");

    /** Follows only the branches that are selected. It compiles the graph, so it is for messages. Null if the value is finite. */
    public static @Nullable NonFinite trace(Expr value, List<? extends Expr> variables, double[] arguments) {
        List<Node> nodes = Graph.order(List.of(value));
        double[] results = Evaluator.of(variables, nodes).apply(arguments);
        Map<Node, double[]> values = new HashMap<>();
        int offset = 0;
        for (Node node : nodes) {
            values.put(node, Arrays.copyOfRange(results, offset, offset + node.width()));
            offset += node.width();
        }
        Node node = Node.of(value);
        for (int element = firstBad(values.get(node)); element >= 0; ) {
            int operand = badOperand(node, element, values);
            if (operand < 0) {
                return new NonFinite(node, equation(node, element, values));
            }
            Node next = node.operand(operand);
            element = node.op() == Op.ELEMENT
                    ? node.index()
                    : node.op().isElementwise() ? Math.min(element, next.width() - 1) : firstBad(values.get(next));
            node = next;
        }
        return null;
    }

    private static int firstBad(double @Nullable [] values) {
        return values == null
                ? -1
                : IntStream.range(0, values.length)
                        .filter(i -> !Double.isFinite(values[i]))
                        .findFirst()
                        .orElse(-1);
    }

    private static double valueOf(Node node, int element, Map<Node, double[]> values) {
        return Objects.requireNonNull(values.get(node))[Math.min(element, node.width() - 1)];
    }

    private static int badOperand(Node node, int element, Map<Node, double[]> values) {
        if (node.op() == Op.WHERE) {
            return valueOf(node.operand(0), element, values) != 0 ? 1 : 2;
        }
        if (node.op() == Op.PACK) {
            return element;
        }
        return IntStream.range(0, node.arity())
                .filter(i -> node.op().isElementwise()
                        ? !Double.isFinite(valueOf(node.operand(i), element, values))
                        : firstBad(values.get(node.operand(i))) >= 0)
                .findFirst()
                .orElse(-1);
    }

    private static String equation(Node node, int element, Map<Node, double[]> values) {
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
