package dev.costate.autodiff.internal.lower;

import static dev.costate.autodiff.Functions.abs;
import static dev.costate.autodiff.Functions.square;
import static dev.costate.autodiff.internal.Nodes.ONE;
import static dev.costate.autodiff.internal.Nodes.ZERO;
import static dev.costate.autodiff.internal.Nodes.constant;
import static dev.costate.autodiff.internal.Nodes.fma;
import static dev.costate.autodiff.internal.lower.Primitives.EXPONENT_ROUNDER;
import static dev.costate.autodiff.internal.lower.Primitives.LN_2;
import static dev.costate.autodiff.internal.lower.Primitives.LN_2_REST;
import static dev.costate.autodiff.internal.lower.Primitives.ifLess;
import static dev.costate.autodiff.internal.lower.Primitives.limit;
import static dev.costate.autodiff.internal.lower.Primitives.polynomial;
import static dev.costate.autodiff.internal.lower.Primitives.powerOfTwo;
import static dev.costate.autodiff.internal.lower.Primitives.signBit;
import static dev.costate.autodiff.internal.lower.Primitives.xor;

import dev.costate.autodiff.Expr;

/** The hyperbolic functions as branch-free graphs. The polynomials are fits at Chebyshev points, constant term first. */
final class Hyperbolic {
    /** sinh and cosh overflow just below this, where the nearest multiple of ln(2) is still the 1025th. */
    private static final double BEYOND_RANGE = 710.6;
    /** From here on, exp(-x) is lost in the rounding of exp(x). */
    private static final double ONE_SIDED = 40;

    /** 2 (cosh(r) - 1) / r^2 in powers of r^2, for |r| up to ln(2)/2. */
    private static final double[] COSH = {
        1.0000000000000027, 0.08333333333302319, 0.002777777789571387, 4.960297836911482e-05, 5.526304237113978e-07
    };
    /** 2 (sinh(r) - r) / r^3 in powers of r^2, for |r| up to ln(2)/2. */
    private static final double[] SINH = {
        0.33333333333333354, 0.016666666666642908, 0.0003968253977303157, 5.5114487719626405e-06, 5.0218294480620624e-08
    };

    /** P in tanh(r)/r = (1 + r^2 P)/(1 + r^2 Q), in powers of r^2, for |r| up to ln(2)/4. */
    private static final double[] TANH_TOP = {0.11109937080188846, 0.001057418935065961};

    /** Q in tanh(r)/r = (1 + r^2 P)/(1 + r^2 Q), in powers of r^2, for |r| up to ln(2)/4. */
    private static final double[] TANH_BOTTOM = {0.444432704135216, 0.015868320315341737};

    private Hyperbolic() {}

    static Expr sinh(Expr x) {
        Reduction parts = Reduction.of(x);
        return xor(sumFormula(parts.halfSinh(), parts.halfCosh(), parts.r()), signBit(x));
    }

    static Expr cosh(Expr x) {
        Reduction parts = Reduction.of(x);
        return sumFormula(parts.halfCosh(), parts.halfSinh(), parts.r());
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

    /** 2 (a cosh(r) + b sinh(r)), summed from the smallest term up. */
    private static Expr sumFormula(Expr a, Expr b, Expr r) {
        Expr z = square(r);
        Expr even = z.times(polynomial(COSH, z));
        Expr odd = r.times(z).times(polynomial(SINH, z));
        return fma(a, constant(2), fma(b, r.plus(r), fma(a, even, b.times(odd))));
    }

    /**
     * |x| as k ln(2) + r, with half the sinh and cosh of k ln(2), which need no division. They are halved because the whole
     * values overflow before those of x do. The sinh and cosh of one argument share all but their last few nodes.
     */
    private record Reduction(Expr halfSinh, Expr halfCosh, Expr r) {
        static Reduction of(Expr x) {
            Expr size = abs(limit(x, BEYOND_RANGE));
            Expr quarterRounder = constant(EXPONENT_ROUNDER - 2);
            Expr rounded = fma(size, constant(1 / LN_2), quarterRounder);
            Expr k = rounded.minus(quarterRounder);
            Expr r = fma(k, constant(-LN_2_REST), fma(k, constant(-LN_2), size));
            Expr rising = powerOfTwo(rounded);
            Expr falling = ifLess(size, constant(ONE_SIDED), powerOfTwo(quarterRounder.minus(k)), ZERO);
            return new Reduction(rising.minus(falling), rising.plus(falling), r);
        }
    }
}
