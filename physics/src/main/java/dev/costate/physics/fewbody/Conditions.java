package dev.costate.physics.fewbody;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.min;
import static dev.costate.autodiff.Functions.sqrt;
import static dev.costate.autodiff.Functions.square;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.ode.ModelException;
import dev.costate.physics.internal.Calculus;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** The built-in conditions. Each is located between steps, so that a grazing contact is not missed. */
public final class Conditions {
    private static final double REMNANT_MULTIPLE = 10_000;
    private static final double ESCAPE_FACTOR = 100;

    private Conditions() {}

    /** Stops at contact or tidal disruption, by the bodies' {@link StellarType}. Two remnants collide at 10000 times GM/c^2. */
    public static Condition collision() {
        return collision(REMNANT_MULTIPLE);
    }

    public static Condition collision(double remnantMultiple) {
        Calculus.nonNegative("the multiple of the gravitational radius", constant(remnantMultiple));
        return new Collisions(remnantMultiple, false);
    }

    /** As {@link #collision()}, but bodies that have an orientation touch as ellipsoids. */
    public static Condition deformedCollision() {
        return new Collisions(REMNANT_MULTIPLE, true);
    }

    /** Stops when a body is unbound from the rest and recedes from them, at 100 times their semi-major axis: Standish, Celestial Mechanics 4 (1971) 44. */
    public static Condition escape() {
        return escape(ESCAPE_FACTOR);
    }

    public static Condition escape(double factor) {
        Calculus.positive("the escape distance", constant(factor));
        return now -> {
            if (now.members().size() < 3) {
                throw new ModelException("an escape needs three or more bodies; for a binary, use a cut-off");
            }
            now.members().forEach(member -> escape(now, member, factor));
        };
    }

    /** Flags each time that a star outgrows its Roche lobe toward another body, by Eggleton, Astrophysical Journal 268 (1983) 368. */
    public static Condition rocheOverflow() {
        return now -> now.pairs(Coupling.FULL).stream()
                .flatMap(pair -> Stream.of(pair, pair.swapped()))
                .filter(pair -> pair.first().body().type().isStar()
                        && !Calculus.isZero(
                                pair.reducedMass().times(pair.first().body().radius())))
                .forEach(pair -> now.flagWhen(
                        "Roche overflow of " + pair.first().name() + " toward "
                                + pair.second().name(),
                        Tides.symbols(pair)
                                .with("r", nearest(now, pair))
                                .let("q = (m1/m2)**(1/3)")
                                .of("R > r*0.49*q**2/(0.6*q**2 + log(1 + q))")));
    }

    /** Stops when an orbit's two sides are further apart than a distance: one for all orbits, or one for each. Zero means no limit. */
    public static Condition cutoff(double... distances) {
        double[] limits = distances.clone();
        return now -> {
            List<Pair> orbits = now.orbits();
            if (limits.length != 1 && limits.length != orbits.size()) {
                throw new ModelException("a cut-off needs one distance, or one for each of the " + orbits.size()
                        + " orbits, not " + limits.length);
            }
            for (int index = 0; index < orbits.size(); index++) {
                Expr limit = Calculus.nonNegative("a cut-off", constant(limits[index % limits.length]));
                Elements orbit = orbits.get(index).elements();
                if (!Calculus.isZero(limit)) {
                    now.stopWhen(
                            "escape from " + now.orbitNames().get(index),
                            (now.isAveraged()
                                            ? orbit.semiMajorAxis()
                                                    .times(orbit.eccentricity().plus(1))
                                            : orbit.position().norm())
                                    .greaterThan(limit));
                }
            }
        };
    }

    /** Stops when two bodies come within a distance of each other. Zero means no limit. */
    public static Condition interaction(int first, int second, double distance) {
        Expr limit = Calculus.nonNegative("an interaction distance", constant(distance));
        return now -> {
            Pair pair = now.pair(first, second);
            if (distance > 0) {
                now.stopWhen(
                        "interaction of " + pair.first().name() + " and "
                                + pair.second().name(),
                        nearest(now, pair).lessThan(limit));
            }
        };
    }

    /** The distance, or on an averaged orbit the least one. */
    static Expr nearest(Bodies now, Pair pair) {
        return now.isAveraged() ? pair.elements().periapsisDistance() : pair.distance();
    }

    /** The size of the rest is their semi-major axis if they are two, and else the like of it from their energy. */
    private static void escape(Bodies now, Member member, double factor) {
        List<Pair> rest = now.pairs(Coupling.FULL).stream()
                .filter(pair -> !pair.first().range.equals(member.range)
                        && !pair.second().range.equals(member.range))
                .toList();
        if (rest.isEmpty()) {
            return;
        }
        Expr total = now.centre().mass();
        Expr others = total.minus(member.mass());
        Function<Function<Pair, Expr>, Expr> sum = term -> Vec.of(rest.stream()
                        .map(pair -> term.apply(pair)
                                .times(pair.first()
                                        .mass()
                                        .times(pair.second().mass())
                                        .plus(square(total).times(1e-30))))
                        .toList())
                .sum();
        Expr inverseSize = sum.apply(pair -> new Elements(
                                others.times(now.units().gravitation()), pair.separation(), pair.velocity())
                        .inverseAxis())
                .over(sum.apply(pair -> constant(1)));
        var orbit = new Elements(
                total.times(now.units().gravitation()),
                member.position().minus(now.centre().position()).times(total.over(others)),
                member.velocity().minus(now.centre().velocity()).times(total.over(others)));
        Expr distance = orbit.position().norm();
        Expr receding =
                orbit.position().dot(orbit.velocity()).over(sqrt(orbit.gm().times(distance)));
        now.stopWhen(
                "escape of " + member.name(),
                min(
                        distance.times(inverseSize).over(factor).minus(1),
                        min(receding, orbit.inverseAxis().times(distance).negate())));
    }
}
