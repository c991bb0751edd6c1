package dev.costate.autodiff.internal.kernel.x86;

/** An instruction on vectors of doubles. The fused ones are named, as in the manual, by the order of their operands in a b + c. */
enum VectorOp {
    ADD(1, 0x58, Scalar.BY_PREFIX),
    MULTIPLY(1, 0x59, Scalar.BY_PREFIX),
    SUBTRACT(1, 0x5c, Scalar.BY_PREFIX),
    DIVIDE(1, 0x5e, Scalar.BY_PREFIX),
    /** Gives its second operand if either is NaN or both are zero, unlike Java's minimum. */
    MINIMUM(1, 0x5d, Scalar.BY_PREFIX),
    /** Gives its second operand if either is NaN or both are zero, unlike Java's maximum. */
    MAXIMUM(1, 0x5f, Scalar.BY_PREFIX),
    SQUARE_ROOT(1, 0x51, Scalar.BY_PREFIX),
    COMPARE(1, 0xc2, Scalar.BY_PREFIX),
    LOAD(1, 0x10, Scalar.BY_PREFIX),
    STORE(1, 0x11, Scalar.BY_PREFIX),
    FROM_INTEGER(1, 0x2a, Scalar.BY_PREFIX),
    FMA_132(2, 0x98, Scalar.BY_NEXT_OPCODE),
    FMA_213(2, 0xa8, Scalar.BY_NEXT_OPCODE),
    FMA_231(2, 0xb8, Scalar.BY_NEXT_OPCODE),
    COPY(1, 0x28, Scalar.ABSENT),
    AND(1, 0x54, Scalar.ABSENT),
    OR(1, 0x56, Scalar.ABSENT),
    XOR(1, 0x57, Scalar.ABSENT),
    SHIFT(1, 0x73, Scalar.ABSENT),
    BROADCAST(2, 0x19, Scalar.ABSENT),
    /** Of two vectors, the even elements in turn. */
    INTERLEAVE_EVEN(1, 0x14, Scalar.ABSENT),
    /** Of two vectors, the odd elements in turn. */
    INTERLEAVE_ODD(1, 0x15, Scalar.ABSENT),
    INSERT_PAIR(3, 0x18, Scalar.ABSENT),
    SIGN_BITS(1, 0x50, Scalar.ABSENT),
    BLEND_BY_SIGN(3, 0x4b, Scalar.ABSENT),
    BLEND_BY_MASK(2, 0x65, Scalar.ABSENT),
    TEST_MASKS(1, 0x98, Scalar.ABSENT);

    /** How the form on one double is encoded. Where it is absent, the form on two serves. */
    enum Scalar {
        BY_PREFIX,
        BY_NEXT_OPCODE,
        ABSENT
    }

    /** The table of opcodes: 1 for 0F, 2 for 0F38 and 3 for 0F3A. */
    final int table;

    final int opcode;
    final Scalar scalar;

    VectorOp(int table, int opcode, Scalar scalar) {
        this.table = table;
        this.opcode = opcode;
        this.scalar = scalar;
    }

    boolean isCommutative() {
        return this == ADD || this == MULTIPLY || this == AND || this == OR || this == XOR;
    }
}
