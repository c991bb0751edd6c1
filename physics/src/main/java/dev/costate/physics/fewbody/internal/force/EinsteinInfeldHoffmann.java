package dev.costate.physics.fewbody.internal.force;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.fewbody.Bodies;
import dev.costate.physics.fewbody.Coupling;
import dev.costate.physics.fewbody.Force;
import dev.costate.physics.fewbody.Member;
import dev.costate.physics.fewbody.Pair;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.internal.Symbols;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The first post-Newtonian order for any number of bodies, in harmonic coordinates, with Newtonian accelerations on the
 * right-hand side.
 */
public final class EinsteinInfeldHoffmann implements Force {
    @Override
    public void apply(Bodies now) {
        // The Newtonian potential and acceleration at each body, by its name.
        Map<String, Expr> potentials = new HashMap<>();
        Map<String, Vec3> pulls = new HashMap<>();
        List<Pair> ordered = now.pairs(Coupling.FULL).stream()
                .flatMap(pair -> Stream.of(pair, pair.swapped()))
                .toList();
        Expr zero = constant(0);
        for (Pair pair : ordered) {
            String body = pair.first().name();
            Vec3 pull = pair.separation().times(PairSymbols.of(pair).of("G*m2/r**3"));
            potentials.put(
                    body,
                    potentials
                            .getOrDefault(body, zero)
                            .plus(PairSymbols.of(pair).of("G*m2/r")));
            pulls.put(body, pulls.getOrDefault(body, Calculus.ZERO).plus(pull));
        }
        double c = now.units().lightSpeed();
        for (Pair pair : ordered) {
            Symbols s = PairSymbols.of(pair)
                    .with("c", c)
                    .with("U1", potentials.getOrDefault(pair.first().name(), zero))
                    .with("U2", potentials.getOrDefault(pair.second().name(), zero));
            correct(pair, s, pulls.getOrDefault(pair.second().name(), Calculus.ZERO));
        }
        for (Member member : now.members()) {
            Symbols s = new Symbols()
                    .with("c", c)
                    .with("m", member.mass())
                    .with("U", potentials.getOrDefault(member.name(), zero))
                    .with("vv", member.velocity().dot(member.velocity()));
            now.addEnergy(s.of("m*(3*vv**2/8 + 3*vv*U/2 + U**2/2)/c**2"));
            now.addAngularMomentum(member.position().cross(member.velocity()).times(s.of("m*(vv/2 + 3*U)/c**2")));
        }
    }

    /** Adds what the second body, with its Newtonian acceleration, does to the first. */
    private static void correct(Pair pair, Symbols s, Vec3 pull) {
        Vec3 n = Calculus.unit(pair.separation());
        Vec3 v1 = pair.first().velocity();
        Vec3 v2 = pair.second().velocity();
        s.with("v11", v1.dot(v1))
                .with("v12", v1.dot(v2))
                .with("v22", v2.dot(v2))
                .with("n1", n.dot(v1))
                .with("n2", n.dot(v2))
                .with("na", n.dot(pull))
                .let("k = G*m2/c**2/r");
        pair.first()
                .accelerate(n.times(s.of("k/r*(v11 + 2*v22 - 4*v12 - 1.5*n2**2 - 4*U1 - U2 + r*na/2)"))
                        .plus(pair.velocity().times(s.of("k/r*(4*n1 - 3*n2)")))
                        .plus(pull.times(s.of("3.5*k"))));
        pair.addEnergy(s.of("-m1*k*(7*v12 + n1*n2)/4"));
        pair.addAngularMomentum(pair.first()
                .position()
                .cross(v2.times(7).plus(n.times(s.of("n2"))))
                .times(s.of("-m1*k/2")));
    }
}
