package dev.costate.physics.spin.internal.dynamics;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.max;
import static dev.costate.autodiff.Functions.sqrt;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.physics.internal.Symbols;

/**
 * The precession cycle through a {@link SpinProjection}, in its coordinate y, which is regular at equal masses and at
 * infinite separation alike. It is the regularised form of Johnson-McDaniel, Kulkarni and Gupta, Physical Review D 106
 * (2022) 023001.
 *
 * <p>The square of the triple product of the axis and the spins is a cubic in y, and the square of y's rate is
 * proportional to it: (level + slope (y - centre)) (spread - (y - centre)^2).
 *
 * @param spread the square of half the range of y
 * @param frequency the arithmetic-geometric mean of the roots of the first factor at both turning points
 * @param mean the average of y over time
 */
public record Nutation(Expr centre, Expr spread, Expr level, Expr slope, Expr frequency, Expr mean) {
    private static final int NEWTON_STEPS = 3;
    /** These steps of the arithmetic-geometric mean suffice for turning points within 1e-30 of the third root. */
    private static final int AGM_STEPS = 6;

    public static Nutation of(SpinProjection spins, Expr u) {
        Symbols s = spins.symbols().with("u", u).let("""
                c1 = 1 - q + 2*u*(b - q*a)
                g0 = p1*p2 - c**2
                g1 = 4*u*(a*p2 - q*b*p1) - 2*c*c1
                g2 = -4*u**2*(q**2*p1 + p2 + 4*q*a*b + 2*q*c) - c1**2
                slope = 8*q*(1 - q)*u**2
                Q = max((g2**2 + 3*g1*slope)/9, 1e-90)
                x = -(2*g2**3 + 9*g1*slope*g2 + 27*g0*slope**2)/(54*Q*sqrt(Q))
                discriminant = g2**2*(g1**2 - 4*g2*g0) + slope*(4*g1**3 - 27*slope*g0**2 - 18*g2*g1*g0)
                half = sqrt(max(1e-60, where(x < 0, slope**2*discriminant/(108*Q**3*(1 - x)), 1 + x)/2))
                """);
        // The far root is the cosine of a third of the angle whose cosine is x. A sixth of that angle is a
        // well-conditioned root, which needs no arccosine.
        s.let("k = 0.866 + half*(0.162 - 0.028*min(half, 2))");
        for (int step = 0; step < NEWTON_STEPS; step++) {
            s.let("k = (8*k**3 + half)/(12*k**2 - 3)");
        }
        s.let("""
                third = 2*k**2 - 1
                level = 3*sqrt(Q)*third
                far = (2*level - g2)/3
                centre = where(abs(far) > level/2, (g1*far - slope*g0)/(2*far**2), (g2 + level)/(3*slope))
                spread = (g0 + centre*(g1 + centre*(g2 - slope*centre)))/level
                product = sqrt(3*Q*(2*third + 1)*half/k)
                squared = (level + product)/2
                gap = (level - product)/2
                arithmetic = sqrt(squared)
                geometric = sqrt(product)
                term = 1
                series = 1
                """);
        for (int n = 0; n < AGM_STEPS; n++) {
            s.let("""
                    next = (arithmetic + geometric)/2
                    geometric = sqrt(arithmetic*geometric)
                    arithmetic = next
                    ratio = gap/(16*next**2)
                    gap = gap*ratio
                    term = 2*term*ratio
                    series = series + term
                    """);
        }
        return new Nutation(
                s.of("centre"),
                s.of("spread"),
                s.of("level"),
                s.of("slope"),
                s.of("arithmetic"),
                s.of("centre - slope*spread*series/(4*squared)"));
    }

    public Expr halfRange() {
        return sqrt(max(constant(0), spread));
    }

    public Vec toVec() {
        return Vec.of(centre, halfRange(), level, slope, frequency, mean);
    }
}
