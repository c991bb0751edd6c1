package dev.costate.physics.surrogate;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.square;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.physics.fewbody.Rotation;
import java.util.List;

/** Wigner's matrices of a unit quaternion, as polynomials in its Cayley-Klein parameters, which no orientation makes singular. */
final class Wigner {
    private final Complex a;
    private final Complex b;

    Wigner(Rotation rotation) {
        a = new Complex(rotation.w(), rotation.z().negate());
        b = new Complex(rotation.y(), rotation.x().negate());
    }

    /** The rotation that takes z to the line of sight, as a unit quaternion. */
    static double[] observer(double inclination, double phiRef) {
        double half = (Math.PI / 2 - phiRef) / 2;
        return new double[] {
            Math.cos(inclination / 2) * Math.cos(half),
            -Math.sin(inclination / 2) * Math.sin(half),
            Math.sin(inclination / 2) * Math.cos(half),
            Math.cos(inclination / 2) * Math.sin(half)
        };
    }

    static Rotation rotation(Vec channels, int first) {
        return new Rotation(
                channels.get(first), channels.get(first + 1), channels.get(first + 2), channels.get(first + 3));
    }

    static Vec parts(Rotation rotation) {
        return Vec.of(rotation.w(), rotation.x(), rotation.y(), rotation.z());
    }

    /** How much of mode (l, from) goes into (l, to). */
    Complex element(int l, int to, int from) {
        Expr cosine = square(a.re()).plus(square(a.im()));
        Expr sine = square(b.re()).plus(square(b.im()));
        Expr sum = constant(0);
        for (int k = Math.max(0, from - to); k <= Math.min(l + from, l - to); k++) {
            double size = Math.sqrt(factorial(l + to) * factorial(l - to) * factorial(l + from) * factorial(l - from))
                    / (factorial(l + from - k) * factorial(k) * factorial(to - from + k) * factorial(l - to - k));
            sum = sum.plus(cosine.pow(Math.min(l + from, l - to) - k)
                    .times(sine.pow(k - Math.max(0, from - to)))
                    .times((to - from + k) % 2 == 0 ? size : -size));
        }
        return a.power(from + to).times(b.power(from - to)).times(sum);
    }

    /** hplus and hcross toward where this rotation takes z, from the modes in the unrotated frame. */
    Vec polarisations(List<Mode> modes, List<Complex> values) {
        Complex sum = Complex.ZERO;
        for (int i = 0; i < modes.size(); i++) {
            Mode mode = modes.get(i);
            sum = sum.plus(values.get(i)
                    .times(element(mode.l(), mode.m(), 2).conjugate())
                    .times(constant(Math.sqrt((2 * mode.l() + 1) / (4 * Math.PI)))));
        }
        return Vec.of(sum.re(), sum.im().negate());
    }

    private static double factorial(int n) {
        return n <= 1 ? 1 : n * factorial(n - 1);
    }
}
