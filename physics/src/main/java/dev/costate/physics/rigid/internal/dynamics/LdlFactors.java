package dev.costate.physics.rigid.internal.dynamics;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;

/**
 * The factors L D L' of a symmetric matrix of expressions. It works from the last row up, which leaves the zeros of a
 * tree's mass matrix alone.
 */
final class LdlFactors {
    final Expr[] pivots;

    /** L below the diagonal, and the reciprocals of the pivots on it. */
    private final Expr[][] lower;

    LdlFactors(int size, Matrices3.Entries matrix) {
        pivots = new Expr[size];
        lower = new Expr[size][];
        for (int i = 0; i < size; i++) {
            lower[i] = new Expr[i + 1];
            for (int j = 0; j <= i; j++) {
                lower[i][j] = matrix.at(i, j);
            }
        }
        for (int k = size - 1; k >= 0; k--) {
            pivots[k] = lower[k][k];
            lower[k][k] = constant(1).over(pivots[k]);
            for (int i = k - 1; i >= 0; i--) {
                Expr ratio = lower[k][i].times(lower[k][k]);
                for (int j = 0; j <= i; j++) {
                    lower[i][j] = lower[i][j].minus(ratio.times(lower[k][j]));
                }
                lower[k][i] = ratio;
            }
        }
    }

    Vec solve(Vec side) {
        Expr[] x = side.toList().toArray(new Expr[0]);
        for (int k = x.length - 1; k >= 0; k--) {
            for (int i = 0; i < k; i++) {
                x[i] = x[i].minus(lower[k][i].times(x[k]));
            }
        }
        for (int k = 0; k < x.length; k++) {
            x[k] = x[k].times(lower[k][k]);
            for (int i = 0; i < k; i++) {
                x[k] = x[k].minus(lower[k][i].times(x[i]));
            }
        }
        return Vec.of(x);
    }
}
