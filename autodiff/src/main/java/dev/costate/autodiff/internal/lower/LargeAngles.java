package dev.costate.autodiff.internal.lower;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HexFormat;

/**
 * Removes whole turns from a huge angle in integer arithmetic, after Payne and Hanek, SIGNUM Newsletter 18 (1983). Only 128 bits
 * of 1/(2 pi) bear on the fraction of a turn: earlier ones give whole turns, and later ones too little. Machine code takes the same
 * steps on the same table.
 */
public final class LargeAngles {
    /** The biased exponent from which the table's first window serves. Each further window serves the next eight. */
    public static final int FIRST_EXPONENT = 1059;

    /** The index in the table of the first window's lowest byte. Each further window starts one byte lower. */
    public static final int FIRST_WINDOW = 123;

    /** The angle of one unit, where 2^64 units make a turn. */
    public static final double UNIT = 2 * Math.PI * 0x1p-64;

    private static final int MANTISSA_BITS = 52;

    /** The whole part of 2^1096/(2 pi). */
    private static final String DIGITS =
            "000028be60db9391054a7f09d5f47d4d377036d8a5664f10e4107f9458eaf7aef1586dc91b8e909374b801924bba8274"
                    + "64873f877ac72c4a69cfba208d7d4baed1213a671c09ad17df904e64758e60d4ce7d272117e2ef7e4a0ec7fe25fff781"
                    + "6603fbcbc462d6829b47db4d9fb3c9f2c26dd3d18fd9a797fa8b5d49eeb1faf97c5ecf41ce7de294a4ba9a";

    private static final ByteBuffer TABLE = ByteBuffer.wrap(table()).order(ByteOrder.LITTLE_ENDIAN);

    private LargeAngles() {}

    /** The bits of 1/(2 pi) as one integer, lowest byte first. */
    public static byte[] table() {
        byte[] digits = HexFormat.of().parseHex(DIGITS);
        byte[] reversed = new byte[digits.length];
        for (int i = 0; i < digits.length; i++) {
            reversed[i] = digits[digits.length - 1 - i];
        }
        return reversed;
    }

    /** The angle from -pi to pi that has the same sine and cosine as one beyond {@link Arithmetic#LARGE_ANGLE}. */
    static double fold(double angle) {
        if (Double.isInfinite(angle)) {
            return angle;
        }
        int excess = Math.getExponent(angle) + Double.MAX_EXPONENT - FIRST_EXPONENT;
        long leadingBit = 1L << MANTISSA_BITS;
        long mantissa = (Double.doubleToRawLongBits(angle) & (leadingBit - 1)) | leadingBit;
        long shifted = mantissa << (excess % Byte.SIZE);
        int window = FIRST_WINDOW - excess / Byte.SIZE;
        long low = TABLE.getLong(window);
        // The second term turns the signed product into the unsigned one.
        long carry = Math.multiplyHigh(shifted, low) + (low < 0 ? shifted : 0);
        long units = shifted * TABLE.getLong(window + Long.BYTES) + carry;
        return (double) (angle < 0 ? -units : units) * UNIT;
    }
}
