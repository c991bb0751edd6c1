package dev.costate.ode.internal.precise;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;

/**
 * The number mantissa times 2 to the exponent, rounded to a count of bits. Results take that count from their left
 * operand.
 *
 * <p>The decimal types on the class path are too slow to take its place, since rounding in binary is only a shift.
 * These are the nanoseconds for one multiply-add within the convolutions of a Taylor series:
 *
 * <pre>
 * bits   BigFloat   BigDecimal   Hipparchus Dfp
 *  106        155          390              320
 *  254        210          680            1,400
 * 1024        820        9,700           20,000
 * </pre>
 */
final class BigFloat implements Real {
    /** Anything larger is taken for a blow-up, and anything smaller for zero. */
    private static final int EXPONENT_RANGE = 1 << 20;

    /** The exponent that marks NaN, whose mantissa is zero. */
    private static final int NOT_A_NUMBER = Integer.MIN_VALUE;

    /** The extra bits that an operation computes before it rounds. */
    private static final int GUARD_BITS = 4;

    /** The extra bits with which a decimal is converted. */
    private static final int DECIMAL_GUARD_BITS = 32;

    private static final int BITS_OF_A_DOUBLE = 53;

    final int bits;

    private final BigInteger mantissa;
    private final int exponent;

    private BigFloat(BigInteger mantissa, int exponent, int bits) {
        this.mantissa = mantissa;
        this.exponent = exponent;
        this.bits = bits;
    }

    /** Rounds to the nearest number of so many bits, with ties away from zero. */
    private static BigFloat rounded(BigInteger mantissa, long exponent, int bits) {
        long top = exponent + mantissa.bitLength();
        if (mantissa.signum() == 0 || top < -EXPONENT_RANGE) {
            return new BigFloat(BigInteger.ZERO, 0, bits);
        }
        if (top > EXPONENT_RANGE) {
            return nan(bits);
        }
        BigInteger size = mantissa.abs();
        int excess = Math.max(0, size.bitLength() - bits);
        if (excess > 0) {
            // One more bit is kept at first, and adding 1 to it carries exactly when half or more is dropped.
            size = size.shiftRight(excess - 1).add(BigInteger.ONE).shiftRight(1);
        }
        return new BigFloat(mantissa.signum() < 0 ? size.negate() : size, (int) exponent + excess, bits);
    }

    static BigFloat nan(int bits) {
        return new BigFloat(BigInteger.ZERO, NOT_A_NUMBER, bits);
    }

    static BigFloat of(double value, int bits) {
        int exponent = Math.getExponent(value) - (BITS_OF_A_DOUBLE - 1);
        return Double.isFinite(value)
                ? rounded(BigInteger.valueOf((long) Math.scalb(value, -exponent)), exponent, bits)
                : nan(bits);
    }

    static BigFloat of(BigDecimal value, int bits) {
        BigFloat digits = rounded(value.unscaledValue(), 0, bits + DECIMAL_GUARD_BITS);
        BigFloat power = rounded(
                BigInteger.TEN.pow(Math.min(Math.abs(value.scale()), EXPONENT_RANGE / 4)),
                0,
                bits + DECIMAL_GUARD_BITS);
        return (value.scale() > 0 ? digits.over(power) : digits.times(power)).withBits(bits);
    }

    BigFloat withBits(int count) {
        return isNaN() ? nan(count) : rounded(mantissa, exponent, count);
    }

    /** A double as a number with this one's count of bits. */
    BigFloat like(double value) {
        return of(value, bits);
    }

    /** The position just above the leading bit. */
    private int top() {
        return exponent + mantissa.bitLength();
    }

    @Override
    public boolean isNaN() {
        return exponent == NOT_A_NUMBER;
    }

    @Override
    public BigFloat plus(Real other) {
        var b = (BigFloat) other;
        if (isNaN() || b.isNaN()) {
            return nan(bits);
        }
        // A term far below the last bit of the other cannot change the sum, and lining the two up would be costly.
        if (signum() == 0 || (b.signum() != 0 && b.top() - top() > bits + GUARD_BITS)) {
            return b.withBits(bits);
        }
        if (b.signum() == 0 || top() - b.top() > bits + GUARD_BITS) {
            return this;
        }
        int lowest = Math.min(exponent, b.exponent);
        return rounded(
                mantissa.shiftLeft(exponent - lowest).add(b.mantissa.shiftLeft(b.exponent - lowest)), lowest, bits);
    }

    @Override
    public BigFloat minus(Real other) {
        return plus(other.negate());
    }

    @Override
    public BigFloat times(Real other) {
        var b = (BigFloat) other;
        return isNaN() || b.isNaN()
                ? nan(bits)
                : rounded(mantissa.multiply(b.mantissa), (long) exponent + b.exponent, bits);
    }

    @Override
    public BigFloat over(Real other) {
        var b = (BigFloat) other;
        int shift = bits + GUARD_BITS + b.mantissa.bitLength();
        return isNaN() || b.signum() == 0
                ? nan(bits)
                : rounded(mantissa.shiftLeft(shift).divide(b.mantissa), (long) exponent - shift - b.exponent, bits);
    }

    BigFloat sqrt() {
        // The shift leaves an even exponent, which can be halved.
        int shift = 2 * bits + GUARD_BITS + Math.floorMod(exponent, 2);
        return isNaN() || signum() < 0
                ? nan(bits)
                : rounded(mantissa.shiftLeft(shift).sqrt(), (exponent - shift) / 2, bits);
    }

    BigFloat floor() {
        return isNaN() || exponent >= 0 ? this : rounded(mantissa.shiftRight(-exponent), 0, bits);
    }

    @Override
    public BigFloat negate() {
        return new BigFloat(mantissa.negate(), exponent, bits);
    }

    @Override
    public BigFloat scalb(int power) {
        return isNaN() ? this : rounded(mantissa, (long) exponent + power, bits);
    }

    @Override
    public double log2() {
        int excess = Math.max(0, mantissa.bitLength() - Long.SIZE);
        return isNaN()
                ? Double.NaN
                : Math.log(Math.abs(mantissa.shiftRight(excess).doubleValue())) / Math.log(2) + excess + exponent;
    }

    @Override
    public int signum() {
        return mantissa.signum();
    }

    @Override
    public BigFloat toBig() {
        return this;
    }

    double doubleValue() {
        BigFloat brief = withBits(BITS_OF_A_DOUBLE);
        return isNaN() ? Double.NaN : Math.scalb(brief.mantissa.doubleValue(), brief.exponent);
    }

    /** The decimal with as many digits as the shown bits hold. This number must not be NaN. */
    BigDecimal toDecimal(int shownBits) {
        var context = new MathContext((int) Math.ceil(shownBits * Math.log10(2)));
        var power = new BigDecimal(BigInteger.ONE.shiftLeft(Math.abs(exponent)));
        BigDecimal value = exponent < 0
                ? new BigDecimal(mantissa).divide(power, context)
                : new BigDecimal(mantissa).multiply(power, context);
        // A whole number whose digits are all known is written out, as 1000 and not as 1E+3.
        BigDecimal stripped = value.stripTrailingZeros();
        boolean fitsPrecision = value.precision() - value.scale() <= context.getPrecision();
        return stripped.scale() < 0 && fitsPrecision ? value.setScale(0, RoundingMode.UNNECESSARY) : stripped;
    }
}
