package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.Op;

/** A node of a lowered graph, together with what the compiler decides about it. */
final class Value {
    static final int NOWHERE = -1;

    final Node node;
    final Op op;
    final Value[] operands;
    final int width;
    /** Whether it must be computed in every call, and not just when preparing. */
    final boolean varying;

    /** The array of which this is a part, or else this value itself. */
    Value home = this;

    int indexInHome;
    /** How far apart its elements lie in its home. */
    int stride = 1;

    int port = NOWHERE;
    int row;
    /** Whether it lies in a shared port, once for all lanes. */
    boolean shared;

    /** How many changes of segment must lie between this value and the end. */
    int depth;

    int segment = NOWHERE;
    int lastReader = NOWHERE;

    Value(Node node, Op op, Value[] operands, int width, boolean varying) {
        this.node = node;
        this.op = op;
        this.operands = operands;
        this.width = width;
        this.varying = varying;
    }

    /** Whether code computes it, as opposed to its being a literal, an input, or a view of other values. */
    boolean isComputed() {
        return op != Op.CONSTANT && op != Op.VARIABLE && op != Op.ELEMENT && op != Op.SLICE && op != Op.PACK;
    }

    /** Whether it takes a routine to itself. */
    boolean isRoutine() {
        return isProduct() || op == Op.BY_INPUT || op == Op.OUTER || op == Op.CALL;
    }

    boolean isProduct() {
        return op == Op.DENSE || op == Op.TRANSPOSED;
    }

    /** How many rows the code that computes it runs over. */
    int span() {
        return op == Op.SUM ? operands[0].width : width;
    }

    boolean isStored() {
        return home.port != NOWHERE;
    }

    /** The index of lane 0 of its first row. */
    int offset(Lanes lanes) {
        return home.shared ? home.row + indexInHome : lanes.at(home.row + indexInHome, 0);
    }
}
