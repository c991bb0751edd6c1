package dev.costate.autodiff.internal.kernel.x86;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One value of a {@link Trace}, with the instruction that gives it. */
final class TraceNode {
    /** What the node does. */
    enum Kind {
        /** Lies in memory, and takes code only when a register is wanted for it. */
        INPUT,
        /** Writes its operand to its location, and has no value. */
        STORE,
        BINARY,
        SQUARE_ROOT,
        SHIFT,
        /** (a, b, c): a b + c. */
        FMA,
        /** (a, b, c, d): c where a compares with b as asked, and d elsewhere. */
        SELECT,
        /** (angle, limit, size of the angle). */
        FOLD_ANGLE
    }

    static final int NO_REGISTER = -1;
    static final int NEVER = Integer.MAX_VALUE;

    final Kind kind;
    final int width;
    final TraceNode[] operands;

    /** The instruction of a binary node. */
    VectorOp op = VectorOp.COPY;

    /** A shift's count, or a selection's comparison. */
    int immediate;

    /** Where memory holds the value, once it does. */
    @Nullable
    Location location;

    // What the register allocator keeps track of.
    int register = NO_REGISTER;

    @Nullable
    Memory spillSlot;

    /** The positions in the trace of the nodes that read this one, in order. */
    private int[] uses = new int[2];

    private int useCount;
    private int usesPassed;

    TraceNode(Kind kind, int width, TraceNode... operands) {
        this.kind = kind;
        this.width = width;
        this.operands = operands;
    }

    void addUse(int position) {
        if (useCount == uses.length) {
            uses = Arrays.copyOf(uses, 2 * useCount);
        }
        uses[useCount++] = position;
    }

    /** The first position after this one at which the node is read, or {@link #NEVER}. Positions must not go back. */
    int useAfter(int position) {
        while (usesPassed < useCount && uses[usesPassed] <= position) {
            usesPassed++;
        }
        return usesPassed < useCount ? uses[usesPassed] : NEVER;
    }
}
