package dev.costate.physics.internal;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.sqrt;
import static dev.costate.autodiff.Functions.square;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;

/**
 * The complete elliptic integrals of the first and second kinds, by the arithmetic-geometric mean, which is smooth and
 * has no branch.
 */
public record Elliptic(Expr first, Expr second) {
    /** Enough for a complement down to 1e-30. */
    private static final int MEANS = 9;

    /** The integrals at the complement 1 - m of the parameter, which keeps its digits near m = 1. */
    public static Elliptic ofComplement(Expr complement) {
        Expr arithmetic = constant(1);
        Expr geometric = sqrt(complement);
        Expr share = complement.plus(1).over(2);
        for (int n = 0; n < MEANS; n++) {
            share = share.minus(square(arithmetic.minus(geometric)).times(Math.scalb(0.25, n)));
            Expr product = arithmetic.times(geometric);
            arithmetic = arithmetic.plus(geometric).over(2);
            geometric = sqrt(product);
        }
        Expr first = Functions.PI.over(arithmetic.times(2));
        return new Elliptic(first, first.times(share));
    }
}
