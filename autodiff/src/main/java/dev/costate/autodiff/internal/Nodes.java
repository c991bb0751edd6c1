package dev.costate.autodiff.internal;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Operation;
import java.util.List;
import java.util.Objects;

/**
 * Builds nodes. Only the {@link Identities}, which hold in every precision, are applied here; constants are folded when a
 * graph is lowered to doubles.
 */
public final class Nodes {
    /** The payload of the constant pi. */
    public static final String PI = "pi";

    private static final int DIGITS_OF_A_DOUBLE = 15;
    private static final ExprNode[] NONE = {};

    public static final ExprNode ZERO = constant(0);
    public static final ExprNode ONE = constant(1);

    private Nodes() {}

    public static ExprNode constant(double value) {
        return new ExprNode(Op.CONSTANT, NONE, 1, value, null);
    }

    /** A constant that remembers what it was rounded from. */
    public static ExprNode literal(double value, String exact) {
        return new ExprNode(Op.CONSTANT, NONE, 1, value, exact);
    }

    /** A constant from decimal digits. It keeps them, unless they are a short multiple of 1/4, which a double holds exactly. */
    public static ExprNode decimal(String digits) {
        double value = Double.parseDouble(digits);
        boolean hasExponent = digits.indexOf('e') >= 0 || digits.indexOf('E') >= 0;
        boolean exact = !hasExponent && digits.length() <= DIGITS_OF_A_DOUBLE && (4 * value) % 1 == 0;
        return exact ? constant(value) : literal(value, digits);
    }

    public static ExprNode variable(String name, int width) {
        if (width < 1) {
            throw new IllegalArgumentException("An array needs at least one element, not " + width);
        }
        return new ExprNode(Op.VARIABLE, NONE, width, 0, name);
    }

    /** An element-wise operation. */
    public static ExprNode apply(Op op, Expr... arguments) {
        ExprNode[] operands = new ExprNode[arguments.length];
        int width = 1;
        for (int i = 0; i < operands.length; i++) {
            operands[i] = ExprNode.of(arguments[i]);
            int next = operands[i].width();
            if (width != 1 && next != 1 && next != width) {
                throw new IllegalArgumentException(
                        "Cannot " + op.label() + " arrays of " + width + " and " + next + " elements");
            }
            width = Math.max(width, next);
        }
        ExprNode simpler = Identities.simplify(op, operands);
        return simpler == null ? new ExprNode(op, operands, width, 0, null) : widen(simpler, width);
    }

    public static ExprNode add(Expr a, Expr b) {
        return apply(Op.ADD, a, b);
    }

    public static ExprNode sub(Expr a, Expr b) {
        return apply(Op.SUB, a, b);
    }

    public static ExprNode mul(Expr a, Expr b) {
        return apply(Op.MUL, a, b);
    }

    public static ExprNode div(Expr a, Expr b) {
        return apply(Op.DIV, a, b);
    }

    public static ExprNode neg(Expr a) {
        return apply(Op.NEG, a);
    }

    public static ExprNode fma(Expr a, Expr b, Expr c) {
        return apply(Op.FMA, a, b, c);
    }

    public static ExprNode maskedMul(Expr a, Expr b) {
        return apply(Op.MASKED_MUL, a, b);
    }

    public static ExprNode where(Expr condition, Expr a, Expr b) {
        return apply(Op.WHERE, condition, a, b);
    }

    public static ExprNode shift(Op direction, Expr a, int count) {
        return new ExprNode(direction, new ExprNode[] {ExprNode.of(a)}, a.width(), 0, count);
    }

    /** The node itself if it has this width, or else a scalar repeated. */
    public static ExprNode widen(ExprNode node, int width) {
        return node.width() == width ? node : new ExprNode(Op.COPY, new ExprNode[] {node}, width, 0, null);
    }

    public static ExprNode pack(List<ExprNode> elements) {
        if (elements.isEmpty() || elements.stream().anyMatch(element -> element.width() != 1)) {
            throw new IllegalArgumentException("An array is made of one or more scalars");
        }
        if (elements.size() == 1) {
            return elements.get(0);
        }
        return new ExprNode(Op.PACK, elements.toArray(NONE), elements.size(), 0, null);
    }

    public static ExprNode element(ExprNode array, int index) {
        Objects.checkIndex(index, array.width());
        if (array.width() == 1) {
            return array;
        }
        return switch (array.op()) {
            case PACK -> array.operand(index);
            case COPY -> array.operand(0);
            default -> new ExprNode(Op.ELEMENT, new ExprNode[] {array}, 1, 0, index);
        };
    }

    public static ExprNode slice(ExprNode array, int first, int stride, int count) {
        return count == 1
                ? element(array, first)
                : new ExprNode(Op.SLICE, new ExprNode[] {array}, count, stride, first);
    }

    public static ExprNode sum(ExprNode array) {
        return array.width() == 1 ? array : new ExprNode(Op.SUM, new ExprNode[] {array}, 1, 0, null);
    }

    public static ExprNode dense(LayerShape shape, ExprNode weights, ExprNode input) {
        if (weights.width() != shape.size()) {
            throw new IllegalArgumentException(
                    "The layer has " + shape.size() + " weights and biases, not " + weights.width());
        }
        return new ExprNode(Op.DENSE, new ExprNode[] {weights, input}, shape.outputs(), 0, shape);
    }

    /** The transpose of a layer's matrix times a vector. */
    public static ExprNode transposed(LayerShape shape, ExprNode weights, ExprNode cotangent) {
        return new ExprNode(Op.TRANSPOSED, new ExprNode[] {weights, cotangent}, shape.inputs(), 0, shape.unbiased());
    }

    /** A product of the same kind and shape as a layer's or its transpose's, on other operands and without biases. */
    public static ExprNode withoutBiases(ExprNode product, ExprNode weights, ExprNode input) {
        return new ExprNode(
                product.op(),
                new ExprNode[] {weights, input},
                product.width(),
                0,
                product.shape().unbiased());
    }

    /** The outer product of two vectors, laid out like a layer's weights. */
    public static ExprNode outer(LayerShape shape, ExprNode left, ExprNode right) {
        return new ExprNode(Op.OUTER, new ExprNode[] {left, right}, shape.size(), 0, shape);
    }

    public static ExprNode call(Operation operation, ExprNode input) {
        return new ExprNode(Op.CALL, new ExprNode[] {input}, operation.outputs(), 0, operation);
    }

    /** The same operation on other operands, with the identities applied afresh. */
    public static ExprNode rebuild(ExprNode node, ExprNode[] operands) {
        if (node.op() == Op.ELEMENT) {
            return element(operands[0], node.index());
        }
        boolean plain = node.op().isElementwise() && node.op() != Op.COPY && node.payload() == null;
        return plain ? apply(node.op(), operands) : node.with(operands);
    }
}
