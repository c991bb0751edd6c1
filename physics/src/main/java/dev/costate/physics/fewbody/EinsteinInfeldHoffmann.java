package dev.costate.physics.fewbody;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.internal.Symbols;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** The first post-Newtonian order for any number of bodies, in harmonic coordinates, with Newtonian accelerations on the right-hand side. */
final class EinsteinInfeldHoffmann implements Force {
    @Override
    public void apply(Bodies now) {
        List<Member> members = now.members();
        int count = members.size();
        Expr[] potentials = new Expr[count];
        Vec3[] pulls = new Vec3[count];
        Arrays.fill(potentials, constant(0));
        Arrays.fill(pulls, Calculus.ZERO);
        List<Pair> ordered = now.pairs(Coupling.FULL).stream()
                .flatMap(pair -> Stream.of(pair, pair.swapped()))
                .toList();
        for (Pair pair : ordered) {
            int i = pair.first().range.from();
            potentials[i] = potentials[i].plus(pair.symbols().of("G*m2/r"));
            pulls[i] = pulls[i].plus(pair.separation().times(pair.symbols().of("G*m2/r**3")));
        }
        double c = now.units().lightSpeed();
        for (Pair pair : ordered) {
            int j = pair.second().range.from();
            correct(
                    pair,
                    pair.symbols()
                            .with("c", c)
                            .with("U1", potentials[pair.first().range.from()])
                            .with("U2", potentials[j]),
                    pulls[j]);
        }
        for (Member member : members) {
            Symbols s = new Symbols()
                    .with("c", c)
                    .with("m", member.mass())
                    .with("U", potentials[member.range.from()])
                    .with("vv", member.velocity().dot(member.velocity()));
            now.addEnergy(s.of("m*(3*vv**2/8 + 3*vv*U/2 + U**2/2)/c**2"));
            now.addAngularMomentum(member.position().cross(member.velocity()).times(s.of("m*(vv/2 + 3*U)/c**2")));
        }
    }

    /** What the second body, with its Newtonian acceleration, does to the first. */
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
