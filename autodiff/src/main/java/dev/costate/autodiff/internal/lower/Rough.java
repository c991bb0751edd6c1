package dev.costate.autodiff.internal.lower;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;

/** Logarithms and powers to within 1%, from the bits of a double. They serve step control, which waits for them after every step. */
public final class Rough {
    /** On [0, 1], log2(1 + f) is about f + BEND f (1 - f), and 2^f about 1 + f - BEND f (1 - f). */
    private static final double BEND = 0.345;

    private Rough() {}

    /** For a positive normal number. Infinity and NaN give about 1024. */
    public static Expr log2(Expr x) {
        Expr size = Nodes.shift(Op.SHIFT_RIGHT, Nodes.shift(Op.SHIFT_LEFT, x, 1), 53);
        Expr exponent = Nodes.apply(Op.BIT_XOR, size, constant(0x1p52)).minus(0x1p52 + 1023);
        Expr fraction = Nodes.apply(
                        Op.BIT_XOR, Nodes.shift(Op.SHIFT_RIGHT, Nodes.shift(Op.SHIFT_LEFT, x, 12), 12), Nodes.ONE)
                .minus(1);
        return Nodes.fma(fraction, Nodes.fma(fraction, constant(-BEND), constant(1 + BEND)), exponent);
    }

    /** For an exponent within 1000 of zero. */
    public static Expr exp2(Expr x) {
        Expr rounded = x.minus(0.5).plus(Elementary.EXPONENT_ROUNDER);
        Expr fraction = x.minus(rounded.minus(Elementary.EXPONENT_ROUNDER));
        return Nodes.fma(fraction, Nodes.fma(fraction, constant(BEND), constant(1 - BEND)), Nodes.ONE)
                .times(Nodes.shift(Op.SHIFT_LEFT, rounded, 52));
    }
}
