package dev.costate.physics.surrogate.internal.numerics;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.square;
import static org.hipparchus.util.CombinatoricsUtils.factorialDouble;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.physics.fewbody.Rotation;
import dev.costate.physics.surrogate.Mode;
import java.util.List;

/**
 * WignerMatrices's matrices of a unit quaternion, as polynomials in its Cayley-Klein parameters, which no orientation
 * makes singular.
 */
public final class WignerMatrices {
    private final ComplexExpr a;
    private final ComplexExpr b;

    public WignerMatrices(Rotation rotation) {
        a = new ComplexExpr(rotation.w(), rotation.z().negate());
        b = new ComplexExpr(rotation.y(), rotation.x().negate());
    }

    /** How much of mode (l, from) goes into (l, to). */
    private ComplexExpr element(int l, int to, int from) {
        // These are the squares of the cosine and the sine of half the polar angle.
        Expr cosine = square(a.re()).plus(square(a.im()));
        Expr sine = square(b.re()).plus(square(b.im()));
        int first = Math.max(0, from - to);
        int last = Math.min(l + from, l - to);
        Expr sum = constant(0);
        for (int k = first; k <= last; k++) {
            sum = sum.plus(cosine.pow(last - k).times(sine.pow(k - first)).times(coefficient(l, to, from, k)));
        }
        return a.power(from + to).times(b.power(from - to)).times(sum);
    }

    /** One mode after the rotation, from the modes before it. */
    public ComplexExpr rotatedMode(Mode to, List<Mode> modes, List<ComplexExpr> values) {
        ComplexExpr sum = ComplexExpr.ZERO;
        for (int i = 0; i < modes.size(); i++) {
            Mode from = modes.get(i);
            if (from.l() == to.l()) {
                sum = sum.plus(values.get(i).times(element(to.l(), to.m(), from.m())));
            }
        }
        return sum;
    }

    /** The polarisations hplus and hcross toward where this rotation takes z, from the modes in the unrotated frame. */
    public Vec polarisations(List<Mode> modes, List<ComplexExpr> values) {
        ComplexExpr sum = ComplexExpr.ZERO;
        for (int i = 0; i < modes.size(); i++) {
            Mode mode = modes.get(i);
            sum = sum.plus(values.get(i)
                    .times(element(mode.l(), mode.m(), 2).conjugate())
                    .times(constant(Math.sqrt((2 * mode.l() + 1) / (4 * Math.PI)))));
        }
        return Vec.of(sum.re(), sum.im().negate());
    }

    /** The coefficient of term k in Wigner's sum for the small d-matrix. */
    private static double coefficient(int l, int to, int from, int k) {
        double numerator = Math.sqrt(factorialDouble(l + to)
                * factorialDouble(l - to)
                * factorialDouble(l + from)
                * factorialDouble(l - from));
        double denominator = factorialDouble(l + from - k)
                * factorialDouble(k)
                * factorialDouble(to - from + k)
                * factorialDouble(l - to - k);
        return (to - from + k) % 2 == 0 ? numerator / denominator : -numerator / denominator;
    }
}
