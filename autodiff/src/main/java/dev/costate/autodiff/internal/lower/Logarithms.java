package dev.costate.autodiff.internal.lower;

import static dev.costate.autodiff.Functions.square;
import static dev.costate.autodiff.internal.Nodes.ZERO;
import static dev.costate.autodiff.internal.Nodes.constant;
import static dev.costate.autodiff.internal.Nodes.fma;
import static dev.costate.autodiff.internal.Nodes.neg;
import static dev.costate.autodiff.internal.lower.Primitives.INFINITY;
import static dev.costate.autodiff.internal.lower.Primitives.LN_2;
import static dev.costate.autodiff.internal.lower.Primitives.LN_2_REST;
import static dev.costate.autodiff.internal.lower.Primitives.NAN;
import static dev.costate.autodiff.internal.lower.Primitives.ifEqual;
import static dev.costate.autodiff.internal.lower.Primitives.ifLess;
import static dev.costate.autodiff.internal.lower.Primitives.mantissa;
import static dev.costate.autodiff.internal.lower.Primitives.polynomial;
import static dev.costate.autodiff.internal.lower.Primitives.xor;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;

/**
 * Logarithms as branch-free graphs. With x = 2^k (1 + f) and 1 + f within a factor sqrt(2) of 1, log(1 + f) is 2 atanh(s),
 * where s = f/(2 + f). The polynomials are fits at Chebyshev points, constant term first.
 */
final class Logarithms {
    // Each constant is a double and the rest.
    private static final double LOG10_2 = 0.3010299956639812;
    private static final double LOG10_2_REST = -2.8037281277851704e-18;
    private static final double LOG10_E = 0.4342944819032518;
    private static final double LOG10_E_REST = 1.098319650216765e-17;

    // The first two coefficients of log2(1 + f) = 2/ln(2) (s + s^3/3 + ...), each as a double and the rest.
    private static final double LINEAR = 2.8853900817779268;
    private static final double LINEAR_REST = 4.0710547481862066e-17;
    private static final double CUBIC = 0.9617966939259756;
    private static final double CUBIC_REST = 5.0577616648125907e-17;

    /** 2 (atanh(s) - s) / s^3 in powers of s^2, for |s| up to 3 - 2 sqrt(2). */
    private static final double[] LOG = {
        0.666666666666667,
        0.3999999999989827,
        0.2857142862653362,
        0.22222211043776857,
        0.18182895750119193,
        0.1533150161114533,
        0.1461916613488797
    };
    /** (log2(1 + f) - LINEAR s) / s^3 in powers of s^2, for |s| up to 3 - 2 sqrt(2). */
    private static final double[] LOG2_FROM_CUBIC = {
        0.9617966939259972,
        0.5770780163409485,
        0.4121985867454491,
        0.3205984510499961,
        0.2623383523832969,
        0.22081799180318715,
        0.21455171507977788
    };
    /** (log2(1 + f) - LINEAR s - CUBIC s^3) / s^5 in powers of s^2, for |s| up to 3 - 2 sqrt(2). */
    private static final double[] LOG2_FROM_QUINTIC = {
        0.5770780163556196,
        0.4121985830912693,
        0.32059890237763444,
        0.2623076930286557,
        0.22198433482083887,
        0.19124798068735163,
        0.1904469787430147
    };

    private Logarithms() {}

    static Expr log(Expr x) {
        Reduction parts = Reduction.of(x);
        Expr logMantissa = fma(parts.s(), parts.correction(), parts.f());
        return withSpecialCases(x, fma(parts.k(), constant(LN_2), fma(parts.k(), constant(LN_2_REST), logMantissa)));
    }

    /** The small terms are summed first, which leaves too little error to move a power of ten off its whole number. */
    static Expr log10(Expr x) {
        Reduction parts = Reduction.of(x);
        Expr rests = fma(parts.f(), constant(LOG10_E_REST), parts.k().times(LOG10_2_REST));
        Expr small = fma(parts.s().times(parts.correction()), constant(LOG10_E), rests);
        return withSpecialCases(x, fma(parts.k(), constant(LOG10_2), fma(parts.f(), constant(LOG10_E), small)));
    }

    /** log2(x) with an absolute error of about 2^-57. For zero, infinity and NaN, both parts are finite and mean nothing. */
    static TwoDoubles shortLog2(Expr x) {
        Reduction parts = Reduction.of(x);
        Expr z = square(parts.s());
        TwoDoubles series = TwoDoubles.multiplyAdd(z, polynomial(LOG2_FROM_CUBIC, z), constant(LINEAR));
        return log2(parts, series, parts.roughSlope());
    }

    /** log2(x) with a relative error of about 2^-63. For zero, infinity and NaN, both parts are finite and mean nothing. */
    static TwoDoubles longLog2(Expr x) {
        Reduction parts = Reduction.of(x);
        Expr z = square(parts.s());
        Expr lostInSquare = fma(parts.s(), parts.s(), neg(z));
        TwoDoubles fromCubic = TwoDoubles.multiplyAdd(z, polynomial(LOG2_FROM_QUINTIC, z), constant(CUBIC))
                .plusSmall(CUBIC_REST);
        TwoDoubles series = TwoDoubles.multiplyAdd(z, fromCubic.high(), constant(LINEAR))
                .plusSmall(lostInSquare, fromCubic.high())
                .plusSmall(z, fromCubic.low());
        Expr roughSlope = parts.roughSlope();
        return log2(parts, series, fma(roughSlope, fma(z, z, z), roughSlope));
    }

    /** k + s series, plus what the rounding of s took from it. The slope is that of the logarithm in the remainder. */
    private static TwoDoubles log2(Reduction parts, TwoDoubles series, Expr slope) {
        return TwoDoubles.multiplyAdd(parts.s(), series.high(), parts.k())
                .plusSmall(parts.remainder(), slope)
                .plusSmall(parts.s(), series.low().plus(LINEAR_REST));
    }

    private static Expr withSpecialCases(Expr x, Expr logarithm) {
        Expr outside = ifEqual(x, ZERO, neg(INFINITY), NAN);
        return ifLess(ZERO, x, ifLess(x, INFINITY, logarithm, x), outside);
    }

    /** A positive number as 2^k (1 + f), with s = f/(2 + f). */
    private record Reduction(Expr k, Expr f, Expr s) {
        static Reduction of(Expr x) {
            Expr tiny = constant(Double.MIN_NORMAL);
            // A subnormal number is scaled up, and the scale is taken off its exponent.
            Expr normal = ifLess(x, tiny, x.times(0x1p54), x);
            // An integer in the low bits of 2^52 makes the double 2^52 plus that integer.
            Expr biasedExponent = xor(Nodes.shift(Op.SHIFT_RIGHT, normal, 52), constant(0x1p52));
            Expr exponent =
                    biasedExponent.minus(ifLess(x, tiny, constant(0x1p52 + 1023 + 54), constant(0x1p52 + 1023)));
            Expr mantissa = mantissa(normal);
            Expr root2 = constant(Math.sqrt(2));
            Expr k = ifLess(mantissa, root2, exponent, exponent.plus(1));
            Expr f = ifLess(mantissa, root2, mantissa, mantissa.times(0.5)).minus(1);
            return new Reduction(k, f, f.over(f.plus(2)));
        }

        /** (log(1 + f) - f) / s. */
        Expr correction() {
            Expr z = square(s);
            return fma(z, polynomial(LOG, z), neg(f));
        }

        /** f - s (2 + f), which is what the division left over. */
        Expr remainder() {
            return fma(neg(s), f, fma(s, constant(-2), f));
        }

        /** The slope of log2(1 + f) in the remainder is this over 1 - s^2. */
        Expr roughSlope() {
            return fma(s, constant(-LINEAR / 2), constant(LINEAR / 2));
        }
    }
}
