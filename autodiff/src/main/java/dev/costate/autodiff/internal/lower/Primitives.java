package dev.costate.autodiff.internal.lower;

import static dev.costate.autodiff.Functions.square;
import static dev.costate.autodiff.internal.Nodes.ONE;
import static dev.costate.autodiff.internal.Nodes.ZERO;
import static dev.costate.autodiff.internal.Nodes.constant;
import static dev.costate.autodiff.internal.Nodes.fma;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;

/** The selections, bit operations and polynomials from which the graphs of elementary functions are built. */
final class Primitives {
    /** Adding this rounds a number to an integer, and leaves that integer in the low bits of the sum. */
    static final double ROUNDER = 0x1.8p52;
    /** Adding this rounds a number and adds the exponent bias, so that a shift turns the sum into a power of two. */
    static final double EXPONENT_ROUNDER = ROUNDER + 1023;

    // ln(2) as a double and the rest, so that subtracting a multiple of it loses no digits.
    static final double LN_2 = 0.6931471805599453;
    static final double LN_2_REST = 2.3190468138462996e-17;

    static final Expr INFINITY = constant(Double.POSITIVE_INFINITY);
    static final Expr NAN = constant(Double.NaN);

    private Primitives() {}

    static Expr ifLess(Expr a, Expr b, Expr ifTrue, Expr ifFalse) {
        return Nodes.apply(Op.SELECT_LESS, a, b, ifTrue, ifFalse);
    }

    static Expr ifEqual(Expr a, Expr b, Expr ifTrue, Expr ifFalse) {
        return Nodes.apply(Op.SELECT_EQUAL, a, b, ifTrue, ifFalse);
    }

    static Expr ifLessOrEqual(Expr a, Expr b, Expr ifTrue, Expr ifFalse) {
        return Nodes.apply(Op.SELECT_LESS_EQUAL, a, b, ifTrue, ifFalse);
    }

    /** Horner's rule on the even and the odd terms side by side, which halves the chain of dependent operations. */
    static Expr polynomial(double[] coefficients, Expr x) {
        Expr[] halves = {ZERO, ZERO};
        for (int i = coefficients.length - 1; i >= 0; i--) {
            Expr coefficient = constant(coefficients[i]);
            boolean isLeading = i + 2 >= coefficients.length;
            halves[i % 2] = isLeading ? coefficient : fma(halves[i % 2], square(x), coefficient);
        }
        return fma(halves[1], x, halves[0]);
    }

    static Expr limit(Expr x, double bound) {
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

    static Expr signBit(Expr x) {
        return Nodes.apply(Op.BIT_AND, x, constant(-0.0));
    }

    static Expr xor(Expr a, Expr b) {
        return Nodes.apply(Op.BIT_XOR, a, b);
    }
}
