package dev.costate.physics.fewbody.internal.orbit;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.sqrt;
import static dev.costate.autodiff.Functions.square;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.fewbody.Elements;
import dev.costate.physics.internal.Symbols;

/**
 * Time along any conic, by universal variables, so that nothing changes at e = 1. Time counts from periapsis, in units
 * of sqrt(q^3/GM).
 */
public final class Kepler {
    /** From the starting bound, six steps reach rounding. */
    private static final int NEWTON_STEPS = 8;

    private static final int QUARTERINGS = 6;
    private static final int SERIES_TERMS = 9;

    private record Stumpff(Expr c0, Expr c1, Expr c2, Expr c3) {
        Stumpff(Expr z, Expr c2, Expr c3) {
            this(constant(1).minus(z.times(c2)), constant(1).minus(z.times(c3)), c2, c3);
        }
    }

    private Kepler() {}

    /**
     * Within half an orbit the time is a convex function of the universal anomaly, so Newton's method descends to it
     * from any upper bound.
     */
    public static Expr trueAnomaly(Expr time, Expr e) {
        Symbols s = new Symbols().with("time", time).with("e", e).let("""
                k = sqrt(abs(1 - e))
                period = 2*pi/k**3
                reduced = where(e < 1, time - period*floor(time/period + 0.5), time)
                side = where(reduced < 0, -1, 1)
                T = side*reduced
                cubic = min(T, (10*T/max(e, 0.1) + 1e-30)**(1/3))
                y = (T*k**3 + cubic*k)/e
                x = where(e < 1, min(cubic, pi/k), where(cubic*k > 1, min(cubic, log(y + sqrt(y**2 + 1))/k), cubic))
                """);
        for (int step = 0; step < NEWTON_STEPS; step++) {
            Stumpff c = stumpff(s.of("(1 - e)*x**2"));
            s.with("c2", c.c2()).with("c3", c.c3()).let("x = x - (x + e*x**3*c3 - T)/(1 + e*x**2*c2)");
        }
        Stumpff half = stumpff(s.of("(1 - e)*x**2/4"));
        return s.with("c0", half.c0()).with("c1", half.c1()).of("2*side*atan2(sqrt(1 + e)*x*c1/2, c0)");
    }

    /** The time since periapsis at a true anomaly. */
    public static Expr time(Expr trueAnomaly, Expr e) {
        Symbols s = new Symbols().with("f", trueAnomaly).with("e", e).let("""
                D = tan(f/2)/sqrt(1 + e)
                y = (1 - e)*D**2
                root = sqrt(abs(y))
                x = 2*D*where(abs(y) < 1e-3, 1 - y*(1/3 - y*(1/5 - y*(1/7 - y/9))), where(y > 0, atan(root), log((1 + root)/(1 - root))/2)/root)
                """);
        return s.with("c3", stumpff(s.of("(1 - e)*x**2")).c3()).of("x + e*x**3*c3");
    }

    /**
     * The state at a point of a conic, from e cos f and e sin f at the true anomaly f.
     *
     * @param radial the unit vector away from the focus
     * @param onward the unit vector across that one, on the side of the motion
     */
    public static Elements onConic(Expr gm, Expr semiLatusRectum, Expr eCosine, Expr eSine, Vec3 radial, Vec3 onward) {
        return new Elements(
                gm,
                radial.times(semiLatusRectum.over(eCosine.plus(1))),
                radial.times(eSine).plus(onward.times(eCosine.plus(1))).times(sqrt(gm.over(semiLatusRectum))));
    }

    /**
     * Stumpff's functions, by a series at a small argument, which is then quadrupled: no branch, and no cancellation
     * near zero.
     */
    private static Stumpff stumpff(Expr argument) {
        Expr z = argument.over(Math.pow(4, QUARTERINGS));
        Expr c2 = constant(1);
        Expr c3 = constant(1);
        for (int n = 2 * SERIES_TERMS; n > 0; n -= 2) {
            c2 = constant(1).minus(z.times(c2).over((n + 1.0) * (n + 2)));
            c3 = constant(1).minus(z.times(c3).over((n + 2.0) * (n + 3)));
        }
        var c = new Stumpff(z, c2.over(2), c3.over(6));
        for (int i = 0; i < QUARTERINGS; i++) {
            z = z.times(4);
            c = new Stumpff(
                    z, square(c.c1()).over(2), c.c2().plus(c.c0().times(c.c3())).over(4));
        }
        return c;
    }
}
