package dev.costate.autodiff.internal.kernel.x86;

/**
 * Encodes instructions on vector registers, which are known by their numbers. A width is a count of doubles: 1, 2, 4 or 8. AVX2
 * takes the VEX prefix and AVX-512 the EVEX one.
 */
final class VectorAssembler {
    // The comparisons, none of which holds for a NaN.
    static final int EQUAL = 0;
    static final int LESS = 1;
    static final int LESS_EQUAL = 2;

    /** Stands in the place of a first source that an instruction does not have. */
    private static final int UNUSED = 0;

    private static final int UNMASKED = 0;

    /** The one mask register that AVX-512 code uses. The processor renames it, so comparisons do not wait for each other. */
    private static final int MASK = 1;

    // The prefixes that tell vectors of doubles from single doubles.
    private static final int PACKED = 1;
    private static final int SINGLE = 3;

    private static final int SHIFT_LEFT = 6;
    private static final int SHIFT_RIGHT = 2;

    final InstructionSet set;
    private final Assembler assembler;
    private final CodeBuffer code;

    VectorAssembler(InstructionSet set, Assembler assembler) {
        this.set = set;
        this.assembler = assembler;
        code = assembler.code;
    }

    /** Whether the instruction can take its last source from memory, and then reads no more than the operand holds. */
    boolean canRead(VectorOp op, int width, boolean broadcast) {
        if (set == InstructionSet.AVX512) {
            return true;
        }
        return width == 1 ? op.scalar != VectorOp.Scalar.ABSENT : !broadcast;
    }

    void apply(VectorOp op, int width, int to, int first, int second) {
        encode(op, width, to, first, second, UNMASKED);
    }

    void apply(VectorOp op, int width, int to, int first, Memory second) {
        encode(op, width, to, first, second, UNMASKED);
    }

    void load(int width, int to, Memory from) {
        if (from.broadcast() && width > 1) {
            // No broadcast fills just two doubles, and the instruction's own operand is a single one.
            prefix(VectorOp.BROADCAST, Math.max(width, 4), to, UNUSED, extension(from), UNMASKED, false);
            code.putOperands(to, from, set == InstructionSet.AVX512 ? Double.BYTES : 1);
        } else {
            apply(VectorOp.LOAD, width, to, UNUSED, from.broadcastIf(false));
        }
    }

    void store(int width, Memory to, int from) {
        apply(VectorOp.STORE, width, from, UNUSED, to.broadcastIf(false));
    }

    void copy(int width, int to, int from) {
        if (to != from) {
            apply(VectorOp.COPY, width, to, UNUSED, from);
        }
    }

    void clear(int register) {
        apply(VectorOp.XOR, 1, register, register, register);
    }

    /** The scalar form keeps the upper part of its first source. Naming the operand there avoids waiting for another register. */
    void squareRoot(int width, int to, int from) {
        apply(VectorOp.SQUARE_ROOT, width, to, width == 1 ? from : UNUSED, from);
    }

    /** Shifts the bits of each element to the left, or for a negative count to the right. */
    void shift(int width, int to, int from, int count) {
        apply(VectorOp.SHIFT, width, count < 0 ? SHIFT_RIGHT : SHIFT_LEFT, to, from);
        code.putByte(Math.abs(count));
    }

    /** Compares for a later {@link #blend} or {@link #testComparison}. On AVX2 the outcome is left in the spare register. */
    void compare(int comparison, int width, int spare, int first, int second) {
        apply(VectorOp.COMPARE, width, set == InstructionSet.AVX512 ? MASK : spare, first, second);
        code.putByte(comparison);
    }

    void compare(int comparison, int width, int spare, int first, Memory second) {
        apply(VectorOp.COMPARE, width, set == InstructionSet.AVX512 ? MASK : spare, first, second);
        code.putByte(comparison);
    }

    /** Chooses by the last comparison, which had this spare register. */
    void blend(int width, int to, int ifFalse, int ifTrue, int spare) {
        if (set == InstructionSet.AVX512) {
            encode(VectorOp.BLEND_BY_MASK, width, to, ifFalse, ifTrue, MASK);
        } else {
            apply(VectorOp.BLEND_BY_SIGN, width, to, ifFalse, ifTrue);
            code.putByte(spare << 4);
        }
    }

    /** Sets the zero flag if the last comparison held in no element. It may change RAX. */
    void testComparison(int width, int spare) {
        if (set == InstructionSet.AVX512) {
            vex(VectorOp.TEST_MASKS, PACKED, 2, MASK, UNUSED, 0);
            code.putByte(VectorOp.TEST_MASKS.opcode);
            code.putOperands(MASK, MASK);
        } else {
            apply(VectorOp.SIGN_BITS, width, Register.RAX.number, UNUSED, spare);
            assembler.test(Register.RAX, (1 << width) - 1);
        }
    }

    /** Fills a vector of four with two pairs from memory. The register must be one of the first sixteen. */
    void loadPairs(int to, Memory low, Memory high) {
        load(2, to, low);
        vex(VectorOp.INSERT_PAIR, PACKED, 4, to, to, extension(high));
        code.putByte(VectorOp.INSERT_PAIR.opcode);
        code.putOperands(to, high, 1);
        code.putByte(1);
    }

    void fromInteger(int to, Register from) {
        apply(VectorOp.FROM_INTEGER, 1, to, to, from.number);
    }

    private void encode(VectorOp op, int width, int to, int first, int second, int mask) {
        prefix(op, width, to, first, second >> 3, mask, false);
        code.putOperands(to, second);
    }

    private void encode(VectorOp op, int width, int to, int first, Memory second, int mask) {
        if (!canRead(op, width, second.broadcast())) {
            throw new IllegalStateException(op + " of width " + width + " cannot read " + second);
        }
        // Where the form on two doubles serves for one, a broadcast keeps it from reading the next.
        boolean broadcasts = width == 1 ? op.scalar == VectorOp.Scalar.ABSENT : second.broadcast();
        prefix(op, width, to, first, extension(second), mask, broadcasts);
        int bytesRead = broadcasts ? Double.BYTES : width * Double.BYTES;
        code.putOperands(to, second, set == InstructionSet.AVX512 ? bytesRead : 1);
    }

    /** The high bits of an operand's index and base, which lie where those of a second source register would. */
    private static int extension(Memory memory) {
        return (memory.indexNumber() >> 3) << 1 | memory.base().number >> 3;
    }

    /** Writes the prefix and the opcode. */
    private void prefix(VectorOp op, int width, int to, int first, int extension, int mask, boolean broadcasts) {
        int kind = width == 1 && op.scalar == VectorOp.Scalar.BY_PREFIX ? SINGLE : PACKED;
        if (set == InstructionSet.AVX512) {
            // The prefix holds the bits of registers' numbers inverted.
            int second = (~to >> 3 & 1) << 7 | (~extension & 3) << 5 | (~to >> 4 & 1) << 4 | op.table;
            int third = 0x80 | (~first & 15) << 3 | 4 | kind;
            int fourth = (width / 4) << 5 | (broadcasts ? 0x10 : 0) | (~first >> 4 & 1) << 3 | mask;
            code.put(0x62 | second << 8 | third << 16 | fourth << 24, 4);
        } else {
            vex(op, kind, width, to, first, extension);
        }
        code.putByte(width == 1 && op.scalar == VectorOp.Scalar.BY_NEXT_OPCODE ? op.opcode + 1 : op.opcode);
    }

    private void vex(VectorOp op, int kind, int width, int to, int first, int extension) {
        boolean isWide = op.scalar == VectorOp.Scalar.BY_NEXT_OPCODE || op == VectorOp.FROM_INTEGER;
        int highBitOfTarget = (~to >> 3 & 1) << 7;
        int last = (~first & 15) << 3 | (width / 4) << 2 | kind;
        if (op.table == 1 && extension == 0 && !isWide) {
            code.put(0xc5 | (highBitOfTarget | last) << 8, 2);
        } else {
            int second = highBitOfTarget | (~extension & 3) << 5 | op.table;
            code.put(0xc4 | second << 8 | ((isWide ? 0x80 : 0) | last) << 16, 3);
        }
    }
}
