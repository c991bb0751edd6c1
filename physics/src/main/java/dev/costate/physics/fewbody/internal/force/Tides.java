package dev.costate.physics.fewbody.internal.force;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.fewbody.Bodies;
import dev.costate.physics.fewbody.Body;
import dev.costate.physics.fewbody.Member;
import dev.costate.physics.fewbody.Pair;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.internal.Symbols;
import java.util.List;
import java.util.function.Function;

/**
 * Equilibrium tides on the first member of a pair, after Hut, Astronomy and Astrophysics 99 (1981) 126, and Mardling
 * and Lin, Astrophysical Journal 573 (2002) 829.
 */
public final class Tides {
    private Tides() {}

    public static void spinDistortion(Pair pair) {
        if (deforms(pair.first())) {
            Symbols s = symbols(pair);
            Vec3 spin = pair.first().angularVelocity();
            Vec3 n = Calculus.unit(pair.separation());
            s.with("along", spin.dot(n)).with("squared", spin.dot(spin)).let("size = k*M/m1*R*(R/r)**4");
            Vec3 sideways = spin.times(s.of("-2*along*size"));
            pair.accelerate(n.times(s.of("size*(5*along**2 - squared)")));
            pushAndTurn(pair, sideways);
            pair.addEnergy(s.of("size*r*(along**2 - squared/3)").times(pair.reducedMass()));
        }
    }

    /** The factor is 6. The 12 printed in Eggleton, Kiseleva and Hut (1998) would double the apsidal motion. */
    public static void tidalDistortion(Pair pair) {
        if (deforms(pair.first())) {
            Symbols s = symbols(pair).let("potential = -k*M/m1*G*m2*(R/r)**5/r");
            pair.accelerate(pair.separation().times(s.of("6*potential/r**2")));
            pair.addEnergy(s.of("potential").times(pair.reducedMass()));
        }
    }

    public static void friction(Pair pair) {
        Body body = pair.first().body();
        if (!deforms(pair.first())) {
            return;
        }
        if (!Calculus.isZero(body.quality())) {
            Symbols s = symbols(pair).with("Q", body.quality()).with("inverseAxis", inverseAxis(pair));
            drag(pair, s.of("k/(Q*sqrt(G*M*inverseAxis**3))"));
        } else if (!Calculus.isZero(body.lag())) {
            drag(pair, body.apsidalConstant().times(body.lag()));
        }
    }

    /** Adds the drag of a lagging bulge, whose strength is the apsidal constant times the lag. */
    static void drag(Pair pair, Expr strength) {
        Vec3 n = Calculus.unit(pair.separation());
        Expr size = symbols(pair).of("-6*G*m2*M/m1*(R/r)**5/r**3").times(strength);
        pair.accelerate(n.times(n.dot(pair.velocity()).times(size).times(3)));
        pushAndTurn(
                pair,
                n.cross(pair.velocity())
                        .minus(pair.first().angularVelocity().times(pair.distance()))
                        .cross(n)
                        .times(size));
    }

    /**
     * 1/a on one of the system's orbits. Two bodies of different groups follow no ellipse, so their distance stands in
     * for a.
     */
    static Expr inverseAxis(Pair pair) {
        return pair.isOrbit() ? pair.elements().inverseAxis() : constant(1).over(pair.distance());
    }

    /** The energy is -2 k R^5 G m2 m3 P2(cos angle)/(r2 r3)^3, for each body and each two others. */
    public static void threeBody(Bodies now) {
        List<Member> members = now.members();
        for (int second = 1; second < members.size(); second++) {
            for (int first = 0; first < second; first++) {
                addCrossTerms(now, members, first, second);
                addCrossTerms(now, members, second, first);
            }
        }
    }

    /** Adds the pull between a deformed body and a companion that comes from the bulge that each third body raises. */
    private static void addCrossTerms(Bodies now, List<Member> members, int deformed, int companion) {
        if (!deforms(members.get(deformed))) {
            return;
        }
        Pair pair = now.pair(deformed, companion);
        for (int third = 0; third < members.size(); third++) {
            if (third == deformed || third == companion) {
                continue;
            }
            Expr thirdMass = members.get(third).mass();
            Vec3 y = now.pair(deformed, third).separation();
            Function<Vec3, Expr> potential = x -> symbols(pair)
                    .with("m3", thirdMass)
                    .with("x", x.norm())
                    .with("y", y.norm())
                    .with("xy", x.dot(y))
                    .of("-k*M/m1*G*m3*(R/x)**3*(R/y)**2/y*(3*(xy/x/y)**2 - 1)");
            pair.accelerate(Calculus.gradient(pair.separation(), potential).times(-1));
            pair.addEnergy(
                    potential.apply(pair.separation()).times(pair.reducedMass()).over(2));
        }
    }

    /** Names the first body's apsidal constant k and radius R, as well as G, m1, m2, M and the distance r. */
    public static Symbols symbols(Pair pair) {
        Body body = pair.first().body();
        return PairSymbols.of(pair).with("k", body.apsidalConstant()).with("R", body.radius());
    }

    private static boolean deforms(Member member) {
        Body body = member.body();
        return !Calculus.isZero(body.mass().times(body.apsidalConstant()).times(body.radius()));
    }

    /** The spin takes up the angular momentum that the orbit loses. */
    private static void pushAndTurn(Pair pair, Vec3 relative) {
        pair.accelerate(relative);
        pair.first().torque(relative.cross(pair.separation()).times(pair.reducedMass()));
    }
}
