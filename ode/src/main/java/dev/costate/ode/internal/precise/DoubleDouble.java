package dev.costate.ode.internal.precise;

/** The unevaluated sum of two doubles, with the algorithms of Joldes, Muller and Popescu, ACM TOMS 44 (2017). */
record DoubleDouble(double high, double low) implements Real {
    static final int BITS = 106;

    static DoubleDouble of(BigFloat value) {
        double high = value.doubleValue();
        return new DoubleDouble(
                high,
                Double.isFinite(high)
                        ? value.withBits(2 * BITS)
                                .plus(BigFloat.of(-high, BITS))
                                .doubleValue()
                        : Double.NaN);
    }

    /** The first is the larger. */
    private static DoubleDouble sum(double a, double b) {
        double sum = a + b;
        return new DoubleDouble(sum, b - (sum - a));
    }

    private static double errorOfSum(double a, double b, double sum) {
        double share = sum - a;
        return (a - (sum - share)) + (b - share);
    }

    @Override
    public Real plus(Real other) {
        var b = (DoubleDouble) other;
        double highs = high + b.high;
        double lows = low + b.low;
        DoubleDouble partial = sum(highs, errorOfSum(high, b.high, highs) + lows);
        return sum(partial.high, partial.low + errorOfSum(low, b.low, lows));
    }

    @Override
    public Real times(Real other) {
        var b = (DoubleDouble) other;
        double product = high * b.high;
        return sum(
                product, Math.fma(high, b.high, -product) + Math.fma(low, b.high, Math.fma(high, b.low, low * b.low)));
    }

    @Override
    public Real over(Real other) {
        var b = (DoubleDouble) other;
        var first = new DoubleDouble(high / b.high, 0);
        var rest = (DoubleDouble) minus(b.times(first));
        var second = new DoubleDouble(rest.high / b.high, 0);
        return first.plus(second).plus(new DoubleDouble(((DoubleDouble) rest.minus(b.times(second))).high / b.high, 0));
    }

    @Override
    public Real negate() {
        return new DoubleDouble(-high, -low);
    }

    @Override
    public Real scalb(int exponent) {
        return new DoubleDouble(Math.scalb(high, exponent), Math.scalb(low, exponent));
    }

    @Override
    public double log2() {
        return Double.isFinite(high + low) ? Math.log(Math.abs(high)) / Math.log(2) : Double.NaN;
    }

    @Override
    public int signum() {
        return Double.isFinite(high + low) ? (int) Math.signum(high) : 0;
    }

    @Override
    public BigFloat toBig() {
        return BigFloat.of(high, BITS + 8).plus(BigFloat.of(low, BITS));
    }
}
