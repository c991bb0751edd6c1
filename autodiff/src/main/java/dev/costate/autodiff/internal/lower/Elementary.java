package dev.costate.autodiff.internal.lower;

import static dev.costate.autodiff.Functions.abs;
import static dev.costate.autodiff.Functions.sqrt;
import static dev.costate.autodiff.Functions.square;
import static dev.costate.autodiff.internal.Nodes.ONE;
import static dev.costate.autodiff.internal.Nodes.ZERO;
import static dev.costate.autodiff.internal.Nodes.constant;
import static dev.costate.autodiff.internal.Nodes.fma;
import static dev.costate.autodiff.internal.Nodes.neg;
import static dev.costate.autodiff.internal.lower.Primitives.LN_2;
import static dev.costate.autodiff.internal.lower.Primitives.LN_2_REST;
import static dev.costate.autodiff.internal.lower.Primitives.ROUNDER;
import static dev.costate.autodiff.internal.lower.Primitives.ifLess;
import static dev.costate.autodiff.internal.lower.Primitives.limit;
import static dev.costate.autodiff.internal.lower.Primitives.polynomial;
import static dev.costate.autodiff.internal.lower.Primitives.signBit;
import static dev.costate.autodiff.internal.lower.Primitives.xor;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;

/**
 * The exponential, the sine and the functions that belong to no larger family, as branch-free graphs that are accurate to a
 * few units in the last place. The polynomials are Chebyshev fits, constant term first.
 */
final class Elementary {
    /** pi/2 as a sum of doubles, so that subtracting a multiple of it loses no digits. */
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

    private Elementary() {}

    /** With x = k ln(2) + r, exp(x) is 2^k exp(r). */
    static Expr exp(Expr argument) {
        Expr x = limit(argument, 746);
        Expr k = fma(x, constant(1 / LN_2), constant(ROUNDER)).minus(ROUNDER);
        Expr r = fma(k, constant(-LN_2_REST), fma(k, constant(-LN_2), x));
        PowerOfTwo scale = PowerOfTwo.of(k);
        return fma(expm1(r), scale.first(), scale.first()).times(scale.second());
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
        return ifLess(x, ZERO, ZERO, x).plus(Logarithms.log(sum).plus(lostInSum.over(sum)));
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

    private static Expr expm1(Expr r) {
        return fma(square(r), polynomial(EXP, r), r);
    }
}
