package dev.costate.formats.internal.arrays;

import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The types of real numbers in files of arrays, with the names that NumPy, safetensors and DJL give them. */
public enum NumberType {
    FLOAT64(8, "f8 F64"),
    FLOAT32(4, "f4 F32"),
    FLOAT16(2, "f2 F16"),
    BFLOAT16(2, "BF16"),
    INT64(8, "i8 I64"),
    INT32(4, "i4 I32"),
    INT16(2, "i2 I16"),
    INT8(1, "i1 I8"),
    UINT64(8, "u8 U64"),
    UINT32(4, "u4 U32"),
    UINT16(2, "u2 U16"),
    UINT8(1, "u1 U8"),
    BOOLEAN(1, "b1 BOOL");

    private static final int BITS_OF_A_DOUBLE = 53;

    final int bytes;

    private final String otherNames;

    NumberType(int bytes, String otherNames) {
        this.bytes = bytes;
        this.otherNames = otherNames;
    }

    static @Nullable NumberType named(String name) {
        for (NumberType type : values()) {
            if (type.name().equals(name)
                    || List.of(type.otherNames.split(" ", -1)).contains(name)) {
                return type;
            }
        }
        return null;
    }

    /** @throws ArithmeticException if a double cannot hold the number exactly */
    double next(ByteBuffer data) {
        return switch (this) {
            case FLOAT64 -> data.getDouble();
            case FLOAT32 -> data.getFloat();
            case FLOAT16 -> half(data.getShort());
            case BFLOAT16 -> Float.intBitsToFloat(data.getShort() << Short.SIZE);
            case INT64 -> signed(data.getLong());
            case INT32 -> data.getInt();
            case INT16 -> data.getShort();
            case INT8 -> data.get();
            case UINT64 -> unsigned(data.getLong());
            case UINT32 -> (double) Integer.toUnsignedLong(data.getInt());
            case UINT16 -> Short.toUnsignedInt(data.getShort());
            case UINT8, BOOLEAN -> Byte.toUnsignedInt(data.get());
        };
    }

    /** IEEE 754's binary16: a sign, 5 bits of exponent with a bias of 15, and 10 bits of fraction. */
    private static double half(short bits) {
        int exponent = (bits >> 10) & 0x1f;
        int fraction = bits & 0x3ff;
        double size;
        if (exponent == 0x1f) {
            size = fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN;
        } else if (exponent == 0) {
            size = Math.scalb((double) fraction, -24);
        } else {
            size = Math.scalb(1024.0 + fraction, exponent - 25);
        }
        return bits < 0 ? -size : size;
    }

    private static double signed(long value) {
        return value < 0 ? -unsigned(-value) : unsigned(value);
    }

    private static double unsigned(long bits) {
        int zeros = Long.numberOfTrailingZeros(bits);
        if (Long.SIZE - Long.numberOfLeadingZeros(bits) - zeros > BITS_OF_A_DOUBLE) {
            throw new ArithmeticException("a double cannot hold an integer of the size " + Long.toUnsignedString(bits));
        }
        return Math.scalb((double) (bits >>> zeros), zeros);
    }
}
