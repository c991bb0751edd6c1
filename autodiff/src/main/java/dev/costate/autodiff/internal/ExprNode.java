package dev.costate.autodiff.internal;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Operation;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** A node of the graph. Nodes compare by identity; {@link Graph#share} merges equal ones. */
public final class ExprNode implements Expr {
    private static final int PRINTED_DEPTH = 3;

    private final Op op;
    private final ExprNode[] operands;
    private final int width;
    private final double value;
    private final @Nullable Serializable payload;

    ExprNode(Op op, ExprNode[] operands, int width, double value, @Nullable Serializable payload) {
        this.op = op;
        this.operands = operands;
        this.width = width;
        this.value = value;
        this.payload = payload;
    }

    public static ExprNode of(Expr expr) {
        return (ExprNode) Objects.requireNonNull(expr, "An expression is null");
    }

    public static List<ExprNode> all(List<? extends Expr> exprs) {
        List<ExprNode> nodes = new ArrayList<>(exprs.size());
        for (Expr expr : exprs) {
            nodes.add(of(expr));
        }
        return nodes;
    }

    public Op op() {
        return op;
    }

    public int arity() {
        return operands.length;
    }

    public ExprNode operand(int index) {
        return operands[index];
    }

    @Override
    public int width() {
        return width;
    }

    /** A constant's value, rounded to a double, or a slice's stride. */
    public double value() {
        return value;
    }

    /**
     * A variable's name, an element's index, a shift's count, a layer's shape, a call's operation, or the exact digits of
     * a constant that a double does not hold.
     */
    public @Nullable Serializable payload() {
        return payload;
    }

    /** The index of an element or of a slice's first element, or a shift's count. */
    public int index() {
        return (Integer) Objects.requireNonNull(payload);
    }

    public LayerShape shape() {
        return (LayerShape) Objects.requireNonNull(payload);
    }

    public Operation operation() {
        return (Operation) Objects.requireNonNull(payload);
    }

    /** Whether this is a constant that equals the number in every precision. */
    public boolean is(double number) {
        return op == Op.CONSTANT && value == number && payload == null;
    }

    /** The same operation on other operands of the same widths, with nothing simplified. */
    public ExprNode with(ExprNode[] newOperands) {
        return Arrays.equals(operands, newOperands) ? this : new ExprNode(op, newOperands, width, value, payload);
    }

    @Override
    public String toString() {
        return print(PRINTED_DEPTH);
    }

    private String print(int depth) {
        if (op == Op.CONSTANT || op == Op.VARIABLE) {
            return String.valueOf(payload == null ? value : payload);
        }
        if (depth == 0 || op == Op.PACK) {
            return op.label() + "(...)";
        }
        StringJoiner call = new StringJoiner(", ", op.label() + "(", ")");
        for (ExprNode operand : operands) {
            call.add(operand.print(depth - 1));
        }
        return call.toString();
    }
}
