package dev.costate.autodiff.internal.lower;

import static dev.costate.autodiff.Functions.abs;
import static dev.costate.autodiff.Functions.square;
import static dev.costate.autodiff.internal.Nodes.ONE;
import static dev.costate.autodiff.internal.Nodes.ZERO;
import static dev.costate.autodiff.internal.Nodes.constant;
import static dev.costate.autodiff.internal.Nodes.fma;
import static dev.costate.autodiff.internal.Nodes.neg;
import static dev.costate.autodiff.internal.lower.Primitives.INFINITY;
import static dev.costate.autodiff.internal.lower.Primitives.LN_2;
import static dev.costate.autodiff.internal.lower.Primitives.LN_2_REST;
import static dev.costate.autodiff.internal.lower.Primitives.NAN;
import static dev.costate.autodiff.internal.lower.Primitives.ROUNDER;
import static dev.costate.autodiff.internal.lower.Primitives.ifEqual;
import static dev.costate.autodiff.internal.lower.Primitives.ifLess;
import static dev.costate.autodiff.internal.lower.Primitives.limit;
import static dev.costate.autodiff.internal.lower.Primitives.polynomial;
import static dev.costate.autodiff.internal.lower.Primitives.signBit;
import static dev.costate.autodiff.internal.lower.Primitives.xor;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;

/**
 * x^y as a branch-free graph of 2^(y log2|x|), with the special cases of {@link Math#pow}. The error before the last
 * rounding is below half a unit in the last place, so a power that a double can hold comes out exactly. The logarithm
 * reads only x and the test for whole numbers only y, so a kernel hoists either if that operand does not vary.
 */
final class Powers {
    /** Up to this size, an exponent magnifies the error of the short logarithm too little to matter. */
    private static final double LARGEST_FOR_SHORT_LOGARITHM = 4;
    /** Up to this size, an exponent keeps y log2|x| within the range of a {@link PowerOfTwo} for every x. */
    private static final double LARGEST_WITHOUT_LIMITS = 1.9;
    /** 2 to this power overflows, and 2 to its negative rounds to zero. */
    private static final double BEYOND_RANGE = 1100;

    /** (2^r - 1 - r ln(2)) / r^2 for |r| up to 1/2, fitted at Chebyshev points, constant term first. */
    private static final double[] EXP2 = {
        0.24022650695910136,
        0.05550410866482164,
        0.009618129107592436,
        0.0013333558146401475,
        0.00015403530459036856,
        1.5252733847353264e-05,
        1.3215434398659551e-06,
        1.0178054454579838e-07,
        7.073924586475366e-09,
        4.456232717843695e-10
    };

    private Powers() {}

    static Expr pow(ExprNode x, ExprNode y) {
        if (isFiniteConstant(y) && y.value() != 0) {
            return withConstantExponent(x, y.value());
        }
        if (isFiniteConstant(x) && x.value() > 0) {
            return withAnyExponent(Logarithms.longLog2(x), y);
        }
        return withAnyOperands(x, y);
    }

    private static boolean isFiniteConstant(ExprNode node) {
        return node.op() == Op.CONSTANT && Double.isFinite(node.value());
    }

    private static Expr withConstantExponent(Expr x, double exponent) {
        Expr size = abs(x);
        Expr y = constant(exponent);
        TwoDoubles log = Math.abs(exponent) <= LARGEST_FOR_SHORT_LOGARITHM
                ? Logarithms.shortLog2(size)
                : Logarithms.longLog2(size);
        Expr ordinary = Math.abs(exponent) <= LARGEST_WITHOUT_LIMITS ? withoutLimits(log, y) : withLimits(log, y, y);
        Expr atZero = exponent > 0 ? ZERO : INFINITY;
        Expr atInfinity = exponent > 0 ? INFINITY : ZERO;
        // Only a whole exponent allows a finite negative base.
        Expr base = exponent % 1 == 0 ? size : x;
        Expr unlessInfinite = ifLess(ZERO, base, ordinary, ifEqual(base, ZERO, atZero, NAN));
        Expr magnitude = ifEqual(size, INFINITY, atInfinity, unlessInfinite);
        return Math.abs(exponent % 2) == 1 ? xor(magnitude, signBit(x)) : magnitude;
    }

    private static Expr withAnyOperands(Expr x, Expr y) {
        Expr size = abs(x);
        TwoDoubles log = Logarithms.longLog2(size);
        // An infinite logarithm overflows or underflows the power, as a base of zero or infinity should.
        Expr high = ifEqual(size, ZERO, neg(INFINITY), ifLess(size, INFINITY, log.high(), size));
        Expr magnitude = withAnyExponent(new TwoDoubles(high, log.low()), y);

        Expr oddness = distanceFromEven(y);
        Expr sign = Nodes.apply(Op.BIT_AND, x, ifEqual(oddness, ONE, constant(-0.0), ZERO));
        // Only 0 and 1 are their own squares, and only a whole exponent allows a finite negative base.
        Expr leastBase = ifEqual(square(oddness), oddness, neg(INFINITY), ZERO);
        Expr finiteBase = ifLess(size, INFINITY, x, ZERO);
        return ifEqual(y, ZERO, ONE, ifLess(finiteBase, leastBase, NAN, xor(magnitude, sign)));
    }

    /** The exact distance to the nearest even number. Everything from 2^53 to infinity counts as even. */
    private static Expr distanceFromEven(Expr y) {
        Expr size = abs(limit(y, 0x1p53));
        Expr pairs = fma(size, constant(0.5), constant(0x1p52)).minus(0x1p52);
        return abs(fma(pairs, constant(-2), size));
    }

    /** An infinite exponent must not meet the low part, which may be zero or have the other sign. */
    private static Expr withAnyExponent(TwoDoubles log, Expr y) {
        return withLimits(log, y, limit(y, 0x1p80));
    }

    private static Expr withoutLimits(TwoDoubles log, Expr y) {
        Expr k = fma(y, log.high(), constant(ROUNDER)).minus(ROUNDER);
        return exp2(k, fraction(log, y, y, k));
    }

    /** Where the whole part is limited the fraction is large, and its own limit keeps the polynomial near 1. */
    private static Expr withLimits(TwoDoubles log, Expr y, Expr finiteY) {
        Expr k = limit(y.times(log.high()), BEYOND_RANGE).plus(ROUNDER).minus(ROUNDER);
        return exp2(k, limit(fraction(log, y, finiteY, k), 1));
    }

    /** y log - k, where the product is not rounded until k has cancelled its leading digits. */
    private static Expr fraction(TwoDoubles log, Expr y, Expr finiteY, Expr k) {
        return fma(finiteY, log.low(), fma(y, log.high(), neg(k)));
    }

    /** 2^(k + r) for a whole k. The rounding error of 1 + r ln(2) joins the small terms, so only one rounding counts. */
    private static Expr exp2(Expr k, Expr r) {
        TwoDoubles linear = TwoDoubles.multiplyAdd(r, constant(LN_2), ONE);
        Expr small = fma(r, fma(r, polynomial(EXP2, r), constant(LN_2_REST)), linear.low());
        PowerOfTwo scale = PowerOfTwo.of(k);
        return linear.high().plus(small).times(scale.first()).times(scale.second());
    }
}
