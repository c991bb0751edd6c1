package dev.costate.physics.spin.internal.dynamics;

import static dev.costate.autodiff.Functions.atan2;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.max;
import static dev.costate.autodiff.Functions.sqrt;
import static dev.costate.autodiff.Functions.square;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.internal.Symbols;
import dev.costate.physics.spin.BlackHoles;

/**
 * Two spins as the orbit's axis sees them, for a total mass of 1 and q = m2/m1 of at most 1. Lengths in the plane are
 * kept apart from those along the axis, so that nearly aligned spins keep their digits.
 *
 * @param a the first spin along the axis, and b the second
 * @param p1 the square of the first spin in the plane, and p2 of the second
 * @param c the product of both parts in the plane
 */
public record SpinProjection(Expr q, Expr a, Expr b, Expr p1, Expr p2, Expr c) {
    /** Projects the spins of a binary whose heavier hole is first, on an axis that is a unit vector. */
    public static SpinProjection of(BlackHoles holes, Vec3 axis) {
        Vec3 s1 = holes.first().spin().times(square(holes.first().mass().over(holes.totalMass())));
        Vec3 s2 = holes.second().spin().times(square(holes.second().mass().over(holes.totalMass())));
        Vec3 across1 = axis.cross(s1);
        Vec3 across2 = axis.cross(s2);
        return new SpinProjection(
                holes.second().mass().over(holes.first().mass()),
                s1.dot(axis),
                s2.dot(axis),
                across1.dot(across1),
                across2.dot(across2),
                across1.dot(across2));
    }

    /**
     * The spins after a change of a, and of the product of the whole spins. The magnitudes and the effective spin stay.
     */
    SpinProjection moved(Expr alongAxis, Expr product) {
        Symbols s = symbols().with("da", alongAxis).with("dw", product);
        return new SpinProjection(
                q,
                s.of("a + da"),
                s.of("b - q*da"),
                s.of("p1 - (2*a + da)*da"),
                s.of("p2 + (2*b - q*da)*q*da"),
                s.of("c + dw - (b - q*a - q*da)*da"));
    }

    /** The spins at the coordinate y of the precession cycle, on which J is constant, at u = 1/(2L). */
    public SpinProjection onCycle(Expr u, Expr y) {
        return moved(u.times(y).times(-2), constant(1).minus(q).times(y));
    }

    Expr tilt1() {
        return atan2(sqrt(max(constant(0), p1)), a);
    }

    Expr tilt2() {
        return atan2(sqrt(max(constant(0), p2)), b);
    }

    public Vec toVec() {
        return Vec.of(q, a, b, p1, p2, c);
    }

    Symbols symbols() {
        return new Symbols()
                .with("q", q)
                .with("a", a)
                .with("b", b)
                .with("p1", p1)
                .with("p2", p2)
                .with("c", c);
    }
}
