package dev.costate.autodiff.internal.lower;

import static dev.costate.autodiff.internal.Nodes.fma;

import dev.costate.autodiff.Expr;

/** A number as a double and the small rest that the double misses, which together hold more digits than one double can. */
record TwoDoubles(Expr high, Expr low) {
    /**
     * a b + c, and its rounding error. The result must lie within a factor of two of c, or c be zero, so that the
     * difference between the two is exact.
     */
    static TwoDoubles multiplyAdd(Expr a, Expr b, Expr c) {
        Expr high = fma(a, b, c);
        return new TwoDoubles(high, fma(a, b, c.minus(high)));
    }

    /** Adds a term that is as small as the low part. */
    TwoDoubles plusSmall(double term) {
        return new TwoDoubles(high, low.plus(term));
    }

    /** Adds a product that is as small as the low part. */
    TwoDoubles plusSmall(Expr a, Expr b) {
        return new TwoDoubles(high, fma(a, b, low));
    }
}
