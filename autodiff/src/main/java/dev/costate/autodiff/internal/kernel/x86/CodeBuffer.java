package dev.costate.autodiff.internal.kernel.x86;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The bytes of some machine code, with its labels and the encoding of operands that all instructions share. */
final class CodeBuffer {
    /** A place in the code, which may be referred to before it is placed. */
    static final class Label {
        private static final int UNPLACED = -1;

        private int position = UNPLACED;
    }

    private record Reference(Label label, int position) {}

    /** In the field of the second operand, this says that a byte with a base and an index follows. There it means no index. */
    private static final int ESCAPE = 4;

    /** With no displacement, a base of this number would mean an address relative to the instruction. */
    private static final int NEEDS_DISPLACEMENT = 5;

    private static final int TRAP = 0xcc;

    private final List<Reference> references = new ArrayList<>();
    private byte[] bytes = new byte[1024];
    private int length;

    int position() {
        return length;
    }

    void putByte(int value) {
        put(value, 1);
    }

    void putInt(int value) {
        put(value, Integer.BYTES);
    }

    /** Appends up to four bytes, from the lowest of a number on. */
    void put(int value, int count) {
        if (length + Integer.BYTES > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.multiplyExact(2, bytes.length));
        }
        bytes[length] = (byte) value;
        bytes[length + 1] = (byte) (value >> 8);
        bytes[length + 2] = (byte) (value >> 16);
        bytes[length + 3] = (byte) (value >> 24);
        length += count;
    }

    void putLong(long value) {
        putInt((int) value);
        putInt((int) (value >> Integer.SIZE));
    }

    /** Pads to a multiple of some bytes with traps, so the padding must never run. */
    void align(int multiple) {
        while (length % multiple != 0) {
            putByte(TRAP);
        }
    }

    void place(Label label) {
        label.position = length;
    }

    /** Ends an instruction with the distance from there to a label. */
    void putDistanceTo(Label label) {
        references.add(new Reference(label, length));
        putInt(0);
    }

    /** Encodes two registers, whose high bits are in the instruction's prefix. */
    void putOperands(int first, int second) {
        putByte(0xc0 | (first & 7) << 3 | (second & 7));
    }

    /**
     * Encodes a register and an operand in memory.
     *
     * @param unit by how many bytes the processor multiplies a displacement of one byte
     */
    void putOperands(int register, Memory memory, int unit) {
        int base = memory.base().number & 7;
        int displacement = memory.displacement();
        boolean isAbsent = displacement == 0 && base != NEEDS_DISPLACEMENT;
        boolean isShort = displacement % unit == 0 && fitsByte(displacement / unit);
        int mode = 0;
        if (!isAbsent) {
            mode = isShort ? 0x40 : 0x80;
        }
        boolean isEscaped = memory.index() != null || base == ESCAPE;
        int index = memory.index() == null ? ESCAPE : memory.indexNumber() & 7;
        int fields = mode | (register & 7) << 3 | (isEscaped ? ESCAPE : base);
        put(fields | (index << 3 | base) << Byte.SIZE, isEscaped ? 2 : 1);
        if (!isAbsent) {
            put(isShort ? displacement / unit : displacement, isShort ? 1 : Integer.BYTES);
        }
    }

    static boolean fitsByte(int value) {
        return value == (byte) value;
    }

    /** The code, with every distance filled in. */
    byte[] finish() {
        ByteBuffer code = ByteBuffer.wrap(Arrays.copyOf(bytes, length)).order(ByteOrder.LITTLE_ENDIAN);
        for (Reference reference : references) {
            if (reference.label().position == Label.UNPLACED) {
                throw new IllegalStateException("The code refers to a label that it does not have");
            }
            code.putInt(reference.position(), reference.label().position - (reference.position() + Integer.BYTES));
        }
        return code.array();
    }
}
