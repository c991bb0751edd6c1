package dev.costate.autodiff.internal.kernel.program;

import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Op;
import java.util.List;

/**
 * A node of a lowered graph, together with its place in the program and in memory. This package fills those in, and back ends
 * only read them.
 */
public final class Value {
    static final int NOWHERE = -1;

    final ExprNode node;
    final Op op;
    final Value[] operands;
    final int width;

    /** Whether it must be computed in every call, and not just when preparing. */
    final boolean varying;

    /** The array of which this is a part, or else this value itself. Only a home has a port and a row. */
    Value home = this;

    int indexInHome;

    /** How far apart its elements lie in its home. */
    int stride = 1;

    int port = NOWHERE;
    int row;

    /** Whether it lies in a shared port, once for all lanes. */
    boolean shared;

    /** How many changes of statement must lie between this value and the end. */
    int depth;

    /** The position of the statement that computes it. */
    int statement = NOWHERE;

    /** The position of the last statement that reads it. */
    int lastReader = NOWHERE;

    Value(ExprNode node, Op op, Value[] operands, int width, boolean varying) {
        this.node = node;
        this.op = op;
        this.operands = operands;
        this.width = width;
        this.varying = varying;
    }

    public Op op() {
        return op;
    }

    public List<Value> operands() {
        return List.of(operands);
    }

    /** How many rows it has. */
    public int width() {
        return width;
    }

    /** The number that a constant stands for. */
    public double constant() {
        return node.value();
    }

    /** By how many bits a shift moves its operand. */
    public int shiftCount() {
        return node.index();
    }

    /** Whether it has an {@link Address}. A computed value without one is read only by the statement that computes it. */
    public boolean isStored() {
        return home.port != NOWHERE;
    }

    /** Whether one statement computes both this value and the other. */
    public boolean isComputedWith(Value other) {
        return statement == other.statement;
    }

    /** Whether code computes it, as opposed to its being a literal, an input, or a view of other values. */
    boolean isComputed() {
        return op != Op.CONSTANT && op != Op.VARIABLE && op != Op.ELEMENT && op != Op.SLICE && op != Op.PACK;
    }

    /** Whether it is an operation on whole arrays, which cannot join a loop. */
    boolean needsOwnStatement() {
        return isProduct() || op == Op.BY_INPUT || op == Op.OUTER || op == Op.CALL;
    }

    boolean isProduct() {
        return op == Op.DENSE || op == Op.TRANSPOSED;
    }

    /** How many rows the loop that computes it runs over. */
    int loopRows() {
        return op == Op.SUM ? operands[0].width : width;
    }
}
