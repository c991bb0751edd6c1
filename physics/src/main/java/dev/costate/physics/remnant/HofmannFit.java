package dev.costate.physics.remnant;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.physics.internal.Symbols;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The final spin of Hofmann, Barausse and Rezzolla, Astrophysical Journal Letters 825 (2016) L19.
 *
 * @param k by power of eta, and then of the effective spin
 * @param tilt how much each spin's tilt is taken to grow before the merger, as a share of its sine
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
record HofmannFit(double[][] k, double xi, double tilt) {
    /** The growth of the tilts in the corrected fits. */
    private static final double CORRECTION = 0.024;

    static final HofmannFit M1J2 =
            anchored(new double[][] {{0, -1.2019, -1.20764}, {3.79245, 1.18385, 4.90494}}, 0.41616);
    static final HofmannFit M3J3 = anchored(
            new double[][] {
                {0, 2.87025, -1.53315, -3.78893},
                {32.9127, -62.9901, 10.0068, 56.1926},
                {-136.832, 329.32, -13.2034, -252.27},
                {210.075, -545.35, -3.97509, 368.405}
            },
            0.463926);
    static final HofmannFit M3J4 = anchored(
            new double[][] {
                {0, 3.39221, 4.48865, -5.77101, -13.0459},
                {35.1278, -72.9336, -86.0036, 93.7371, 200.975},
                {-146.822, 387.184, 447.009, -467.383, -884.339},
                {223.911, -648.502, -697.177, 753.738, 1166.89}
            },
            0.474046);

    /** The first coefficient makes equal masses without spin give 0.68646. */
    private static HofmannFit anchored(double[][] k, double xi) {
        k[0][0] = 16 * (0.68646 - Math.sqrt(3) / 2)
                - IntStream.range(1, k.length)
                        .mapToDouble(i -> k[i][0] / Math.pow(4, i))
                        .sum();
        return new HofmannFit(k, xi, 0);
    }

    HofmannFit corrected() {
        return new HofmannFit(k, xi, CORRECTION);
    }

    /** The same fit with another first coefficient, for a code that has rounded it. */
    HofmannFit startingWith(double first) {
        double[][] changed = Arrays.stream(k).map(double[]::clone).toArray(double[][]::new);
        changed[0][0] = first;
        return new HofmannFit(changed, xi, tilt);
    }

    Expr alignedSpin(Symbols s) {
        return s.of("S").plus(orbital(s.let("z1 = chi1\nz2 = chi2")));
    }

    Expr spin(Symbols s) {
        s.with("tilt", tilt).let("""
                turn1 = where(a1 == 0, 0, tilt*perp1/a1)
                turn2 = where(a2 == 0, 0, tilt*perp2/a2)
                z1 = chi1*cos(turn1) - perp1*sin(turn1)
                z2 = chi2*cos(turn2) - perp2*sin(turn2)
                """);
        return s.with("orbital", orbital(s)).of("sqrt(max(0, Sx**2 + Sy**2 + S**2 + orbital*(2*total + orbital)))");
    }

    /** What the orbit adds to the spins z1 and z2 along its axis. */
    private Expr orbital(Symbols s) {
        s.with("xi", xi).let("total = X1**2*z1 + X2**2*z2\neffective = total + xi*eta*(z1 + z2)");
        Expr sum = polynomial(
                s.of("eta"),
                Vec.of(Arrays.stream(k)
                        .map(row -> polynomial(s.of("effective"), Vec.constants(row)))
                        .toList()));
        return FitVariables.withIsco(s, s.of("effective"))
                .with("sum", sum)
                .of("eta*abs(L - 2*total*(E - 1) + eta*sum)");
    }

    private static Expr polynomial(Expr x, Vec coefficients) {
        Expr sum = constant(0);
        for (int power = coefficients.size() - 1; power >= 0; power--) {
            sum = sum.times(x).plus(coefficients.get(power));
        }
        return sum;
    }
}
