package dev.costate.autodiff.internal.lower;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;

/** Logarithms and powers to within 1%, from the bits of a double. They serve step control, which waits for them after every step. */
public final class ApproximateMath {
    /** On [0, 1], log2(1 + f) is about f + BEND f (1 - f), and 2^f about 1 + f - BEND f (1 - f). */
    private static final double BEND = 0.345;

    private ApproximateMath() {}

    /** The logarithm to base 2 of a positive normal number. Infinity and NaN give about 1024. */
    public static Expr log2(Expr x) {
        // The shifts drop the sign and the mantissa. In the low bits of 2^52, what is left adds to that number.
        Expr exponentBits = Nodes.shift(Op.SHIFT_RIGHT, Nodes.shift(Op.SHIFT_LEFT, x, 1), 53);
        Expr exponent = Nodes.apply(Op.BIT_XOR, exponentBits, constant(0x1p52)).minus(0x1p52 + 1023);
        Expr fraction = Primitives.mantissa(x).minus(1);
        return Nodes.fma(fraction, Nodes.fma(fraction, constant(-BEND), constant(1 + BEND)), exponent);
    }

    /** 2^x, for x within 1000 of zero. */
    public static Expr exp2(Expr x) {
        Expr rounded = x.minus(0.5).plus(Primitives.EXPONENT_ROUNDER);
        Expr fraction = x.minus(rounded.minus(Primitives.EXPONENT_ROUNDER));
        return Nodes.fma(fraction, Nodes.fma(fraction, constant(BEND), constant(1 - BEND)), Nodes.ONE)
                .times(Primitives.powerOfTwo(rounded));
    }
}
