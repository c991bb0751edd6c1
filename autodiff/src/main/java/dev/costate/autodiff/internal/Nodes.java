package dev.costate.autodiff.internal;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Operation;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Builds nodes. Only identities that hold in every precision are applied here; constants are folded when a graph is
 * lowered to doubles.
 */
public final class Nodes {
    /** The payload of the constant pi. */
    public static final String PI = "pi";

    private static final Node[] NONE = {};
    public static final Node ZERO = constant(0);
    public static final Node ONE = constant(1);

    private Nodes() {}

    public static Node constant(double value) {
        return new Node(Op.CONSTANT, NONE, 1, value, null);
    }

    /** A constant that remembers what it was rounded from. */
    public static Node literal(double value, String exact) {
        return new Node(Op.CONSTANT, NONE, 1, value, exact);
    }

    /** A constant from decimal digits, which it keeps unless they are plainly a double. */
    public static Node decimal(String digits) {
        double value = Double.parseDouble(digits);
        boolean exact =
                digits.length() <= 15 && (4 * value) % 1 == 0 && digits.indexOf('e') < 0 && digits.indexOf('E') < 0;
        return exact ? constant(value) : literal(value, digits);
    }

    public static Node variable(String name, int width) {
        if (width < 1) {
            throw new IllegalArgumentException("An array needs at least one element, not " + width);
        }
        return new Node(Op.VARIABLE, NONE, width, 0, name);
    }

    /** An element-wise operation. */
    public static Node apply(Op op, Expr... arguments) {
        Node[] operands = new Node[arguments.length];
        int width = 1;
        for (int i = 0; i < operands.length; i++) {
            operands[i] = Node.of(arguments[i]);
            int next = operands[i].width();
            if (width != 1 && next != 1 && next != width) {
                throw new IllegalArgumentException(
                        "Cannot " + op.label() + " arrays of " + width + " and " + next + " elements");
            }
            width = Math.max(width, next);
        }
        Node simpler = identity(op, operands);
        return simpler == null ? new Node(op, operands, width, 0, null) : widen(simpler, width);
    }

    private static @Nullable Node identity(Op op, Node[] operands) {
        Node a = operands[0];
        Node b = operands[operands.length > 1 ? 1 : 0];
        return switch (op) {
            case ADD -> simplerSum(a, b);
            case SUB -> b.is(0) || b.op() == Op.NEG ? add(a, neg(b)) : a.is(0) ? neg(b) : null;
            case MUL -> simplerProduct(a, b);
            case DIV -> b.is(1) ? a : a.op() == Op.NEG ? neg(div(a.operand(0), b)) : null;
            case NEG ->
                a.op() == Op.NEG
                        ? a.operand(0)
                        : a.op() == Op.CONSTANT && a.payload() == null ? constant(0 - a.value()) : null;
            case POW -> b.is(1) ? a : b.is(2) ? mul(a, a) : b.is(0) ? ONE : null;
            case MASKED_MUL ->
                a.op() == Op.CONSTANT || (b.op() == Op.CONSTANT && Double.isFinite(b.value())) ? mul(a, b) : null;
            case WHERE -> a.op() == Op.CONSTANT ? operands[a.value() != 0 ? 1 : 2] : null;
            default -> null;
        };
    }

    private static @Nullable Node simplerSum(Node a, Node b) {
        if (a.is(0) || b.is(0)) {
            return a.is(0) ? b : a;
        }
        if (b.op() == Op.NEG) {
            return sub(a, b.operand(0));
        }
        return a.op() == Op.NEG ? sub(b, a.operand(0)) : null;
    }

    /** Signs move outward, where a sum usually absorbs them. */
    private static @Nullable Node simplerProduct(Node a, Node b) {
        if (a.is(0) || b.is(0)) {
            return ZERO;
        }
        if (a.is(1) || b.is(1)) {
            return a.is(1) ? b : a;
        }
        if (a.op() == Op.NEG || b.op() == Op.NEG) {
            return neg(a.op() == Op.NEG ? mul(a.operand(0), b) : mul(a, b.operand(0)));
        }
        return a.is(-1) ? neg(b) : b.is(-1) ? neg(a) : null;
    }

    public static Node add(Expr a, Expr b) {
        return apply(Op.ADD, a, b);
    }

    public static Node sub(Expr a, Expr b) {
        return apply(Op.SUB, a, b);
    }

    public static Node mul(Expr a, Expr b) {
        return apply(Op.MUL, a, b);
    }

    public static Node div(Expr a, Expr b) {
        return apply(Op.DIV, a, b);
    }

    public static Node neg(Expr a) {
        return apply(Op.NEG, a);
    }

    public static Node fma(Expr a, Expr b, Expr c) {
        return apply(Op.FMA, a, b, c);
    }

    public static Node maskedMul(Expr a, Expr b) {
        return apply(Op.MASKED_MUL, a, b);
    }

    public static Node where(Expr condition, Expr a, Expr b) {
        return apply(Op.WHERE, condition, a, b);
    }

    public static Node shift(Op direction, Expr a, int count) {
        return new Node(direction, new Node[] {Node.of(a)}, a.width(), 0, count);
    }

    /** The node itself if it has this width, or else a scalar repeated. */
    public static Node widen(Node node, int width) {
        return node.width() == width ? node : new Node(Op.COPY, new Node[] {node}, width, 0, null);
    }

    public static Node pack(List<Node> elements) {
        if (elements.isEmpty() || elements.stream().anyMatch(element -> element.width() != 1)) {
            throw new IllegalArgumentException("An array is made of one or more scalars");
        }
        return elements.size() == 1
                ? elements.get(0)
                : new Node(Op.PACK, elements.toArray(NONE), elements.size(), 0, null);
    }

    public static Node element(Node array, int index) {
        Objects.checkIndex(index, array.width());
        if (array.width() == 1) {
            return array;
        }
        return switch (array.op()) {
            case PACK -> array.operand(index);
            case COPY -> array.operand(0);
            default -> new Node(Op.ELEMENT, new Node[] {array}, 1, 0, index);
        };
    }

    public static Node slice(Node array, int first, int stride, int count) {
        return count == 1 ? element(array, first) : new Node(Op.SLICE, new Node[] {array}, count, stride, first);
    }

    public static Node sum(Node array) {
        return array.width() == 1 ? array : new Node(Op.SUM, new Node[] {array}, 1, 0, null);
    }

    public static Node dense(LayerShape shape, Node weights, Node input) {
        if (weights.width() != shape.size()) {
            throw new IllegalArgumentException(
                    "The layer has " + shape.size() + " weights and biases, not " + weights.width());
        }
        return new Node(Op.DENSE, new Node[] {weights, input}, shape.outputs(), 0, shape);
    }

    static Node transposed(LayerShape shape, Node weights, Node cotangent) {
        return new Node(Op.TRANSPOSED, new Node[] {weights, cotangent}, shape.inputs(), 0, shape.unbiased());
    }

    static Node outer(LayerShape shape, Node left, Node right) {
        return new Node(Op.OUTER, new Node[] {left, right}, shape.size(), 0, shape);
    }

    public static Node call(Operation operation, Node input) {
        return new Node(Op.CALL, new Node[] {input}, operation.outputs(), 0, operation);
    }

    /** The same operation on other operands, with the identities applied afresh. */
    public static Node rebuild(Node node, Node[] operands) {
        if (node.op() == Op.ELEMENT) {
            return element(operands[0], node.index());
        }
        boolean plain = node.op().isElementwise() && node.op() != Op.COPY && node.payload() == null;
        return plain ? apply(node.op(), operands) : node.with(operands);
    }
}
