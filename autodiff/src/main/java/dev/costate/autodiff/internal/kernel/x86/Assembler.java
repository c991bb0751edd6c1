package dev.costate.autodiff.internal.kernel.x86;

import dev.costate.autodiff.internal.kernel.x86.CodeBuffer.Label;

/** Encodes the instructions on general-purpose registers that we use. All work on 64 bits, and the destination comes first. */
final class Assembler {
    /** When a jump is taken. Below and above compare unsigned numbers. */
    enum When {
        BELOW(0x2),
        NOT_BELOW(0x3),
        ZERO(0x4),
        NOT_ZERO(0x5),
        NOT_ABOVE(0x6),
        NEGATIVE(0x8);

        private final int code;

        When(int code) {
            this.code = code;
        }
    }

    /** The operations that share one family of encodings. */
    enum IntegerOp {
        ADD(0),
        OR(1),
        AND(4),
        SUBTRACT(5),
        XOR(6),
        COMPARE(7);

        private final int code;

        IntegerOp(int code) {
            this.code = code;
        }
    }

    /** The ways to move bits. */
    enum Shift {
        LEFT(4),
        RIGHT(5),
        RIGHT_KEEPING_SIGN(7);

        private final int code;

        Shift(int code) {
            this.code = code;
        }
    }

    /** The prefix that makes an instruction work on 64 bits. Its low bits are the high bits of the registers' numbers. */
    private static final int WIDE = 0x48;

    private static final int NARROW = 0x40;

    final CodeBuffer code = new CodeBuffer();

    void move(Register to, Register from) {
        instruction(0x8b, to.number, from);
    }

    /** Copies an {@code int} argument, whose register's upper half may hold anything. */
    void moveInt(Register to, Register from) {
        instruction(0x63, to.number, from);
    }

    void move(Register to, long value) {
        if (value == (int) value) {
            instruction(0xc7, 0, to);
            code.putInt((int) value);
        } else {
            code.putByte(WIDE | to.number >> 3);
            code.putByte(0xb8 | (to.number & 7));
            code.putLong(value);
        }
    }

    void load(Register to, Memory from) {
        instruction(0x8b, to.number, from);
    }

    void store(Memory to, Register from) {
        instruction(0x89, from.number, to);
    }

    void loadAddress(Register to, Memory of) {
        instruction(0x8d, to.number, of);
    }

    void loadAddress(Register to, Label of) {
        code.putByte(WIDE | (to.number >> 3) << 2);
        code.putByte(0x8d);
        code.putByte((to.number & 7) << 3 | 5);
        code.putDistanceTo(of);
    }

    void apply(IntegerOp op, Register to, Register operand) {
        instruction(op.code << 3 | 3, to.number, operand);
    }

    void apply(IntegerOp op, Register to, Memory operand) {
        instruction(op.code << 3 | 3, to.number, operand);
    }

    void apply(IntegerOp op, Register to, int operand) {
        if (CodeBuffer.fitsByte(operand)) {
            instruction(0x83, op.code, to);
            code.putByte(operand);
        } else {
            instruction(0x81, op.code, to);
            code.putInt(operand);
        }
    }

    /** Adds a number, unless it is zero. */
    void advance(Register register, int amount) {
        if (amount != 0) {
            apply(IntegerOp.ADD, register, amount);
        }
    }

    void decrement(Memory counter) {
        instruction(0xff, 1, counter);
    }

    /** Sets the flags by the bits that a register shares with a mask. */
    void test(Register register, int mask) {
        instruction(0xf7, 0, register);
        code.putInt(mask);
    }

    void shift(Shift shift, Register register, int count) {
        instruction(0xc1, shift.code, register);
        code.putByte(count);
    }

    void shiftByRcx(Shift shift, Register register) {
        instruction(0xd3, shift.code, register);
    }

    void multiply(Register to, Register from, int factor) {
        instruction(0x69, to.number, from);
        code.putInt(factor);
    }

    /** Multiplies RAX as an unsigned number, and leaves the product's high half in RDX and its low half in RAX. */
    void multiplyRax(Memory factor) {
        instruction(0xf7, 4, factor);
    }

    void push(Register register) {
        shortForm(0x50, register);
    }

    void push(int value) {
        code.putByte(0x68);
        code.putInt(value);
    }

    void pop(Register register) {
        shortForm(0x58, register);
    }

    void jump(Label target) {
        code.putByte(0xe9);
        code.putDistanceTo(target);
    }

    void jump(When when, Label target) {
        code.putByte(0x0f);
        code.putByte(0x80 | when.code);
        code.putDistanceTo(target);
    }

    void jump(Memory pointer) {
        instruction(0xff, 4, pointer);
    }

    void call(Label target) {
        code.putByte(0xe8);
        code.putDistanceTo(target);
    }

    void call(Register address) {
        instruction(0xff, 2, address);
    }

    void call(Memory pointer) {
        instruction(0xff, 2, pointer);
    }

    void ret() {
        code.putByte(0xc3);
    }

    void syscall() {
        bytes(0x0f, 0x05);
    }

    void cpuid() {
        bytes(0x0f, 0xa2);
    }

    void xgetbv() {
        bytes(0x0f, 0x01, 0xd0);
    }

    /** Clears the upper parts of the vector registers, which would slow down older instructions in the JVM's own code. */
    void vzeroupper() {
        bytes(0xc5, 0xf8, 0x77);
    }

    /** Asks for a line to be brought to the second-level cache. It never faults, wherever it points. */
    void prefetch(Memory line) {
        code.putByte(NARROW | (line.indexNumber() >> 3) << 1 | line.base().number >> 3);
        bytes(0x0f, 0x18);
        code.putOperands(2, line, 1);
    }

    /** Places a new label here. */
    Label here() {
        var label = new Label();
        code.place(label);
        return label;
    }

    private void bytes(int... values) {
        for (int value : values) {
            code.putByte(value);
        }
    }

    private void shortForm(int opcode, Register register) {
        if (register.number > 7) {
            code.putByte(NARROW | 1);
        }
        code.putByte(opcode | (register.number & 7));
    }

    /** The first operand is a register's number, or else a further part of the opcode. */
    private void instruction(int opcode, int first, Register second) {
        code.putByte(WIDE | (first >> 3) << 2 | second.number >> 3);
        code.putByte(opcode);
        code.putOperands(first, second.number);
    }

    private void instruction(int opcode, int first, Memory second) {
        code.putByte(WIDE | (first >> 3) << 2 | (second.indexNumber() >> 3) << 1 | second.base().number >> 3);
        code.putByte(opcode);
        code.putOperands(first, second, 1);
    }
}
