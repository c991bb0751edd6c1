package dev.costate.physics.secular;

import static dev.costate.autodiff.Functions.abs;
import static dev.costate.autodiff.Functions.sin;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.ModelException;
import dev.costate.physics.fewbody.Body;
import dev.costate.physics.fewbody.Elements;
import dev.costate.physics.fewbody.FewBody;
import dev.costate.physics.fewbody.Orbit;
import dev.costate.physics.fewbody.Units;
import dev.costate.physics.internal.Calculus;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Converts between a triple and three bodies. */
final class TripleConversion {
    private TripleConversion() {}

    static FewBody toFewBody(Triple triple, double innerAnomaly, double outerAnomaly) {
        Units units = triple.units();
        List<Body> bodies = IntStream.rangeClosed(1, 3)
                .mapToObj(i -> Body.of("body" + i, triple.get("m" + i) * units.size("Msun"))
                        .radius(i == 3 ? 0 : triple.get("r" + i) * units.size("Rsun")))
                .toList();
        IntFunction<Orbit> orbit = i -> Orbit.of(triple.get("a" + i) * units.size("AU"), triple.get("e" + i))
                .periapsis(Math.toRadians(triple.get("g" + i)));
        return FewBody.nested(
                units,
                bodies,
                List.of(
                        orbit.apply(1)
                                .inclination(Math.toRadians(triple.get("inc")))
                                .meanAnomaly(Math.toRadians(innerAnomaly)),
                        orbit.apply(2).ascending(Math.PI).meanAnomaly(Math.toRadians(outerAnomaly))));
    }

    static Triple toTriple(FewBody system) {
        List<Body> bodies = system.bodies();
        Units units = system.units();
        if (bodies.size() != 3 || !firstTwoAreTheInnerPair(system)) {
            throw new ModelException(
                    "a triple is made of three bodies of constant mass, of which the first two are the inner pair");
        }
        Elements inner = system.orbits().get(0);
        Elements outer = system.orbits().get(1);
        Vec3 across = outer.angularMomentum().cross(inner.angularMomentum());
        Vec3 node = Calculus.known(abs(sin(inner.inclinationTo(outer)))) > SecularMotion.ROUNDING
                ? across
                : inner.position();
        double[] values = Calculus.values(Vec.of(bodies.stream()
                        .map(body -> body.mass().over(units.size("Msun")))
                        .toList())
                .concat(Vec.of(
                        inner.semiMajorAxis().over(units.size("AU")),
                        outer.semiMajorAxis().over(units.size("AU")),
                        inner.eccentricity(),
                        outer.eccentricity(),
                        inner.inclinationTo(outer).over(Math.PI).times(180),
                        SecularMotion.angle(node, inner.eccentricityVector(), inner.angularMomentum()),
                        SecularMotion.angle(node.times(-1), outer.eccentricityVector(), outer.angularMomentum()),
                        bodies.get(0).radius().over(units.size("Rsun")),
                        bodies.get(1).radius().over(units.size("Rsun")))));
        Triple triple = Triple.standard().units(units);
        for (int i = 0; i < values.length; i++) {
            triple = triple.with(Triple.ELEMENTS.get(i), values[i]);
        }
        return triple;
    }

    /** The first orbit's GM is then that of the first two bodies. A mass that is not constant fails the test too. */
    private static boolean firstTwoAreTheInnerPair(FewBody system) {
        Expr mass = system.bodies().get(0).mass().plus(system.bodies().get(1).mass());
        double gravitation = Calculus.known(system.orbits().get(0).gm().over(mass));
        return Math.abs(gravitation / system.units().gravitation() - 1) < 1e-14;
    }
}
