package dev.costate.autodiff.internal.lower;

import static dev.costate.autodiff.Functions.abs;
import static dev.costate.autodiff.Functions.sqrt;
import static dev.costate.autodiff.Functions.square;
import static dev.costate.autodiff.internal.Nodes.ONE;
import static dev.costate.autodiff.internal.Nodes.ZERO;
import static dev.costate.autodiff.internal.Nodes.constant;
import static dev.costate.autodiff.internal.Nodes.fma;
import static dev.costate.autodiff.internal.Nodes.neg;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;

/**
 * Elementary functions as branch-free graphs, accurate to a few units in the last place. Scalar and SIMD code are both
 * generated from these, which is why they agree bit for bit. The polynomials are Chebyshev fits, constant term first.
 */
final class Elementary {
    /** Adding this rounds a number to an integer, and leaves that integer in the low bits of the sum. */
    private static final double ROUNDER = 0x1.8p52;
    /** Adding this rounds a number and adds the exponent bias, so that a shift turns the sum into a power of two. */
    static final double EXPONENT_ROUNDER = ROUNDER + 1023;

    // Constants as a double and the rest, so that subtracting a multiple of one loses no digits.
    private static final double LN_2 = 0.6931471805599453;
    private static final double LN_2_REST = 2.3190468138462996e-17;
    private static final double[] HALF_PI_PARTS = {Math.PI / 2, 6.123233995736766e-17, -1.4973849048591698e-33};

    /** (exp(r) - 1 - r) / r^2 for |r| up to ln(2)/2. */
    private static final double[] EXP = {
        0.5000000000000001,
        0.16666666666666669,
        0.041666666666623824,
        0.008333333333330039,
        0.0013888888917367081,
        0.00019841269863171557,
        2.4801521057868204e-05,
        2.7557268276905696e-06,
        2.7620201591031547e-07,
        2.5100472505694996e-08
    };
    /** (sin(r) - r) / r^3 in powers of r^2, for |r| up to pi/4. */
    private static final double[] SIN = {
        -0.16666666666666666,
        0.008333333333330925,
        -0.00019841269836722418,
        2.755731608381636e-06,
        -2.5051127944014188e-08,
        1.5917848524808262e-10
    };
    /** (cos(r) - 1 + r^2/2) / r^4 in powers of r^2, for |r| up to pi/4. */
    private static final double[] COS = {
        0.041666666666666664,
        -0.0013888888888887382,
        2.480158729874307e-05,
        -2.7557317260008837e-07,
        2.0876143827993133e-09,
        -1.1382456778061306e-11
    };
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
    /** (1 + 2x) exp(x^2) erfc(x) in powers of (x - 4)/(x + 4), for x from 0 to 28. */
    private static final double[] ERFC = {
        1.2329951186255526,
        -0.13962111684056255,
        0.015379652102606133,
        0.06809705425470212,
        -0.10103906603558063,
        0.09373283499798463,
        -0.06633036582729279,
        0.03716751554242076,
        -0.016197733895959854,
        0.005031969952329153,
        -0.0007577743061693371,
        -0.00019925669640425623,
        0.00015062567141369432,
        -2.4398609353512906e-05,
        -1.1232086023404734e-05,
        5.706827475068264e-06,
        3.0994402010831546e-07,
        -8.187662562915786e-07,
        5.883230632914435e-08,
        1.0181247475149971e-07,
        -9.456271524915692e-09,
        -8.906208663934622e-09
    };

    /** P in tanh(r)/r = (1 + r^2 P)/(1 + r^2 Q), in powers of r^2, for |r| up to ln(2)/4. */
    private static final double[] TANH_TOP = {0.11109937080188846, 0.001057418935065961};

    /** Q in tanh(r)/r = (1 + r^2 P)/(1 + r^2 Q), in powers of r^2, for |r| up to ln(2)/4. */
    private static final double[] TANH_BOTTOM = {0.444432704135216, 0.015868320315341737};

    private Elementary() {}

    /** With x = k ln(2) + r, exp(x) is 2^k exp(r). */
    static Expr exp(Expr argument) {
        Expr x = limit(argument, 746);
        Expr k = fma(x, constant(1 / LN_2), constant(ROUNDER)).minus(ROUNDER);
        Expr r = fma(k, constant(-LN_2_REST), fma(k, constant(-LN_2), x));
        // 2^k comes in two factors, since at the ends of the range it is not a normal double itself.
        Expr half = fma(k, constant(0.5), constant(EXPONENT_ROUNDER));
        Expr rest = k.minus(half.minus(EXPONENT_ROUNDER)).plus(EXPONENT_ROUNDER);
        return fma(expm1(r), powerOfTwo(half), powerOfTwo(half)).times(powerOfTwo(rest));
    }

    /** With x = k ln(2)/2 + r, the sum formula joins tanh(k ln(2)/2) = (2^k - 1)/(2^k + 1) and a rational tanh(r). */
    static Expr tanh(Expr argument) {
        Expr x = limit(argument, 20);
        Expr rounded = fma(x, constant(2 / LN_2), constant(EXPONENT_ROUNDER));
        Expr r = fma(rounded.minus(EXPONENT_ROUNDER), constant(-LN_2 / 2), x);
        Expr z = square(r);
        Expr top = fma(r.times(z), fma(z, constant(TANH_TOP[1]), constant(TANH_TOP[0])), r);
        Expr bottom = fma(z, fma(z, constant(TANH_BOTTOM[1]), constant(TANH_BOTTOM[0])), ONE);
        Expr less = powerOfTwo(rounded).minus(1);
        Expr more = powerOfTwo(rounded).plus(1);
        return fma(more, top, less.times(bottom)).over(fma(less, top, more.times(bottom)));
    }

    /** With x = 2^k (1 + f) and 1 + f within a factor sqrt(2) of 1, log(1 + f) is 2 atanh(f/(2 + f)). */
    static Expr log(Expr x) {
        Expr tiny = constant(Double.MIN_NORMAL);
        // A subnormal number is scaled up, and the scale is taken off its exponent.
        Expr normal = ifLess(x, tiny, x.times(0x1p54), x);
        // An integer in the low bits of 2^52 makes the double 2^52 plus that integer.
        Expr biasedExponent = xor(Nodes.shift(Op.SHIFT_RIGHT, normal, 52), constant(0x1p52));
        Expr exponent = biasedExponent.minus(ifLess(x, tiny, constant(0x1p52 + 1023 + 54), constant(0x1p52 + 1023)));
        Expr mantissa = mantissa(normal);
        Expr root2 = constant(Math.sqrt(2));
        Expr k = ifLess(mantissa, root2, exponent, exponent.plus(1));
        Expr f = ifLess(mantissa, root2, mantissa, mantissa.times(0.5)).minus(1);
        Expr s = f.over(f.plus(2));
        Expr z = square(s);
        Expr logMantissa = fma(s, fma(z, polynomial(LOG, z), neg(f)), f);
        Expr result = fma(k, constant(LN_2), fma(k, constant(LN_2_REST), logMantissa));
        Expr outside = ifEqual(x, ZERO, constant(Double.NEGATIVE_INFINITY), constant(Double.NaN));
        return ifLess(ZERO, x, ifLess(x, constant(Double.POSITIVE_INFINITY), result, x), outside);
    }

    /** The sine of x + quarterTurns pi/2. The sine and cosine of one angle share all but their last few nodes. */
    static Expr sine(Expr argument, int quarterTurns) {
        Expr x = Nodes.apply(Op.FOLD_ANGLE, argument);
        Expr rounded = fma(x, constant(2 / Math.PI), constant(ROUNDER));
        Expr r = x;
        for (double part : HALF_PI_PARTS) {
            r = fma(rounded.minus(ROUNDER), constant(-part), r);
        }
        Expr z = square(r);
        Expr sine = fma(r.times(z), polynomial(SIN, z), r);
        Expr cosine = fma(z, fma(z, polynomial(COS, z), constant(-0.5)), ONE);
        // The lowest bit of the number of quarter turns swaps sine and cosine, and the next bit gives the sign.
        Expr parity = xor(Nodes.shift(Op.SHIFT_LEFT, rounded, 63), ONE);
        Expr magnitude = quarterTurns == 0 ? ifLess(parity, ZERO, cosine, sine) : ifLess(parity, ZERO, sine, cosine);
        return xor(magnitude, signBit(Nodes.shift(Op.SHIFT_LEFT, rounded.plus(quarterTurns), 62)));
    }

    /** This is max(x, 0) + log(1 + exp(-|x|)), with a last term that makes up for the rounding of the sum. */
    static Expr softplus(Expr x) {
        Expr small = exp(neg(abs(x)));
        Expr sum = small.plus(1);
        Expr lostInSum = small.minus(sum.minus(1));
        return ifLess(x, ZERO, ZERO, x).plus(log(sum).plus(lostInSum.over(sum)));
    }

    static Expr erfc(Expr x) {
        Expr a = abs(limit(x, 28));
        Expr squared = square(a);
        // The second factor makes up for the rounding of the square, which the exponential magnifies.
        Expr gaussian = exp(neg(squared)).times(ONE.minus(fma(a, a, neg(squared))));
        Expr tail = polynomial(ERFC, a.minus(4).over(a.plus(4)))
                .over(fma(a, constant(2), ONE))
                .times(gaussian);
        return ifLess(x, ZERO, constant(2).minus(tail), tail);
    }

    /** Very small and very large arguments are scaled by a power of two, so that their squares stay in range. */
    static Expr hypot(Expr a, Expr b) {
        Expr size = abs(a).plus(abs(b));
        Expr scaleUnlessSmall = ifLess(size, constant(0x1p400), ONE, constant(0x1p-600));
        Expr scale = ifLess(size, constant(0x1p-400), constant(0x1p600), scaleUnlessSmall);
        return sqrt(fma(a.times(scale), a.times(scale), square(b.times(scale)))).over(scale);
    }

    /** Adding 2^52 rounds a smaller size to a whole number, and any larger number is whole already. */
    static Expr floor(Expr x) {
        Expr roundedSize = abs(x).plus(0x1p52).minus(0x1p52);
        Expr nearest = ifLess(abs(x), constant(0x1p52), xor(roundedSize, signBit(x)), x);
        return ifLess(x, nearest, nearest.minus(1), nearest);
    }

    static Expr ifLess(Expr a, Expr b, Expr ifTrue, Expr ifFalse) {
        return Nodes.apply(Op.SELECT_LESS, a, b, ifTrue, ifFalse);
    }

    static Expr ifEqual(Expr a, Expr b, Expr ifTrue, Expr ifFalse) {
        return Nodes.apply(Op.SELECT_EQUAL, a, b, ifTrue, ifFalse);
    }

    private static Expr expm1(Expr r) {
        return fma(square(r), polynomial(EXP, r), r);
    }

    /** Horner's rule on the even and the odd terms side by side, which halves the chain of dependent operations. */
    private static Expr polynomial(double[] coefficients, Expr x) {
        Expr[] halves = {ZERO, ZERO};
        for (int i = coefficients.length - 1; i >= 0; i--) {
            Expr coefficient = constant(coefficients[i]);
            boolean isLeading = i + 2 >= coefficients.length;
            halves[i % 2] = isLeading ? coefficient : fma(halves[i % 2], square(x), coefficient);
        }
        return fma(halves[1], x, halves[0]);
    }

    private static Expr limit(Expr x, double bound) {
        return Nodes.apply(Op.LIMIT, x, constant(bound));
    }

    /** The number from 1 up to 2 that has the mantissa of x. The shifts clear the sign and the exponent. */
    static Expr mantissa(Expr x) {
        return xor(Nodes.shift(Op.SHIFT_RIGHT, Nodes.shift(Op.SHIFT_LEFT, x, 12), 12), ONE);
    }

    /** 2^k, from the sum of k and {@link #EXPONENT_ROUNDER}. */
    static Expr powerOfTwo(Expr roundedExponent) {
        return Nodes.shift(Op.SHIFT_LEFT, roundedExponent, 52);
    }

    private static Expr signBit(Expr x) {
        return Nodes.apply(Op.BIT_AND, x, constant(-0.0));
    }

    private static Expr xor(Expr a, Expr b) {
        return Nodes.apply(Op.BIT_XOR, a, b);
    }
}
