package dev.costate.ode.internal.precise;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;

/** The number mantissa times 2 to the exponent, rounded to a count of bits. Results take that count from their left operand. */
final class BigFloat implements Real {
    /** Anything larger is taken for a blow-up, and anything smaller for zero. */
    private static final int EXPONENT_RANGE = 1 << 20;

    private static final int NOT_A_NUMBER = Integer.MIN_VALUE;

    final int bits;

    private final BigInteger mantissa;
    private final int exponent;

    private BigFloat(BigInteger mantissa, int exponent, int bits) {
        this.mantissa = mantissa;
        this.exponent = exponent;
        this.bits = bits;
    }

    private static BigFloat rounded(BigInteger mantissa, long exponent, int bits) {
        int excess = Math.max(0, mantissa.abs().bitLength() - bits);
        long top = exponent + mantissa.bitLength();
        if (mantissa.signum() == 0 || top < -EXPONENT_RANGE) {
            return new BigFloat(BigInteger.ZERO, 0, bits);
        }
        BigInteger size = excess == 0
                ? mantissa.abs()
                : mantissa.abs().shiftRight(excess - 1).add(BigInteger.ONE).shiftRight(1);
        return top > EXPONENT_RANGE
                ? nan(bits)
                : new BigFloat(mantissa.signum() < 0 ? size.negate() : size, (int) exponent + excess, bits);
    }

    static BigFloat nan(int bits) {
        return new BigFloat(BigInteger.ZERO, NOT_A_NUMBER, bits);
    }

    static BigFloat of(double value, int bits) {
        int exponent = Math.getExponent(value) - 52;
        return Double.isFinite(value)
                ? rounded(BigInteger.valueOf((long) Math.scalb(value, -exponent)), exponent, bits)
                : nan(bits);
    }

    static BigFloat of(BigDecimal value, int bits) {
        BigFloat digits = rounded(value.unscaledValue(), 0, bits + 32);
        BigFloat power =
                rounded(BigInteger.TEN.pow(Math.min(Math.abs(value.scale()), EXPONENT_RANGE / 4)), 0, bits + 32);
        return (value.scale() > 0 ? digits.over(power) : digits.times(power)).withBits(bits);
    }

    BigFloat withBits(int count) {
        return isNaN() ? nan(count) : rounded(mantissa, exponent, count);
    }

    /** A double as a number like this one. */
    BigFloat like(double value) {
        return of(value, bits);
    }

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
        if (signum() == 0 || (b.signum() != 0 && b.top() - top() > bits + 4)) {
            return b.withBits(bits);
        }
        if (b.signum() == 0 || top() - b.top() > bits + 4) {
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
        int shift = bits + 4 + b.mantissa.bitLength();
        return isNaN() || b.signum() == 0
                ? nan(bits)
                : rounded(mantissa.shiftLeft(shift).divide(b.mantissa), (long) exponent - shift - b.exponent, bits);
    }

    BigFloat sqrt() {
        int shift = 2 * bits + 4 + (exponent & 1);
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
        int excess = Math.max(0, mantissa.bitLength() - 64);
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
        BigFloat brief = withBits(53);
        return isNaN() ? Double.NaN : Math.scalb(brief.mantissa.doubleValue(), brief.exponent);
    }

    /** With as many digits as these bits hold. It must not be NaN. */
    BigDecimal toDecimal(int shownBits) {
        var context = new MathContext((int) Math.ceil(shownBits * Math.log10(2)));
        var power = new BigDecimal(BigInteger.ONE.shiftLeft(Math.abs(exponent)));
        BigDecimal value = exponent < 0
                ? new BigDecimal(mantissa).divide(power, context)
                : new BigDecimal(mantissa).multiply(power, context);
        return value.stripTrailingZeros().scale() < 0 && value.precision() - value.scale() <= context.getPrecision()
                ? value.setScale(0, RoundingMode.UNNECESSARY)
                : value.stripTrailingZeros();
    }
}
