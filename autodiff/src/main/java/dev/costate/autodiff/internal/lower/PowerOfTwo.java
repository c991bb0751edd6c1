package dev.costate.autodiff.internal.lower;

import static dev.costate.autodiff.internal.Nodes.constant;
import static dev.costate.autodiff.internal.Nodes.fma;
import static dev.costate.autodiff.internal.lower.Primitives.EXPONENT_ROUNDER;
import static dev.costate.autodiff.internal.lower.Primitives.powerOfTwo;

import dev.costate.autodiff.Expr;

/** 2^k in two factors, since at the ends of the range it is not a normal double itself. */
record PowerOfTwo(Expr first, Expr second) {
    /** The exponent is a whole number from -2044 to 2046. */
    static PowerOfTwo of(Expr k) {
        Expr half = fma(k, constant(0.5), constant(EXPONENT_ROUNDER));
        Expr rest = k.minus(half.minus(EXPONENT_ROUNDER)).plus(EXPONENT_ROUNDER);
        return new PowerOfTwo(powerOfTwo(half), powerOfTwo(rest));
    }
}
