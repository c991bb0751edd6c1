package dev.costate.physics.fewbody.internal.force;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.fewbody.Member;
import dev.costate.physics.fewbody.Pair;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.internal.Symbols;
import java.util.Set;
import java.util.function.Function;

/**
 * Relativistic spin effects after Kidder, Physical Review D 52 (1995) 821, with the covariant spin condition. Spins are
 * taken per unit mass, so a companion may be massless.
 */
public final class SpinCoupling {
    private static final String NEXT_SPIN_ORBIT_ORDER = """
            (-3*nu/2 + 3*nu**2/4 - 3*nu*delta/2)*w + (1/16 + 11*nu/8 - 3*nu**2/8 + delta*(nu/2 - 1/16))*s
            + (-1/4 - 3*nu/8 + nu**2/2 + delta*(1/4 - nu/8))*u
            """;

    private SpinCoupling() {}

    public static void spinOrbit(Pair pair) {
        Symbols s = PostNewtonian.symbols(pair);
        Vec3 n = Calculus.unit(pair.separation());
        Vec3 v = pair.velocity();
        Vec3 total = pair.first().spin().plus(pair.second().spin());
        Vec3 sigma = spinPerMass(pair.first())
                .times(pair.second().mass())
                .plus(spinPerMass(pair.second()).times(pair.first().mass()));
        Vec3 mixed = total.times(2).plus(sigma);
        pair.accelerate(n.times(n.cross(v).dot(total.plus(sigma)).times(6))
                .minus(v.cross(total.times(4).plus(sigma.times(3))))
                .plus(n.cross(mixed).times(n.dot(v).times(3)))
                .times(s.of("G/c**2/r**3")));
        pair.addEnergy(n.cross(v).dot(sigma).times(s.of("nu*u/r")));
        pair.addAngularMomentum(n.cross(n.cross(mixed))
                .times(s.of("nu*u"))
                .minus(v.cross(v.cross(sigma)).times(s.of("nu/(2*c**2)"))));
    }

    public static void spinSpin(Pair pair) {
        Symbols s = PostNewtonian.symbols(pair);
        Vec3 first = spinPerMass(pair.first());
        Vec3 second = spinPerMass(pair.second());
        Function<Vec3, Expr> potential = x -> x.dot(first)
                .times(x.dot(second))
                .times(3)
                .over(x.dot(x))
                .minus(first.dot(second))
                .over(x.norm().pow(3))
                .times(s.of("G*M/c**2"));
        pair.accelerate(Calculus.gradient(pair.separation(), potential).times(-1));
        pair.addEnergy(potential.apply(pair.separation()).times(pair.reducedMass()));
    }

    /**
     * Turns the first member's spin. Order 2 is that of Bohe, Marsat, Faye and Blanchet, Classical and Quantum Gravity
     * 30 (2013) 075017.
     */
    public static void precess(Pair pair, Set<Double> orders) {
        Symbols s = PostNewtonian.symbols(pair).let("delta = (m1 - m2)/M");
        Vec3 n = Calculus.unit(pair.separation());
        Vec3 other = pair.second().spin();
        Expr leading = orders.contains(1.0) ? s.of("3/4 + nu/2 - 3*delta/4") : constant(0);
        Expr next = orders.contains(2.0) ? s.of(NEXT_SPIN_ORBIT_ORDER) : constant(0);
        Expr geodetic = leading.plus(next);
        Vec3 rate = n.cross(pair.velocity())
                .times(geodetic.times(s.of("u/r")))
                .plus(n.times(n.dot(other).times(3))
                        .minus(other)
                        .times(s.of(orders.contains(1.5) ? "G/c**2/r**3" : "0")));
        pair.first().torque(rate.cross(pair.first().spin()));
    }

    private static Vec3 spinPerMass(Member member) {
        return Calculus.isZero(member.mass())
                ? Calculus.ZERO
                : member.spin().times(constant(1).over(member.mass()));
    }
}
