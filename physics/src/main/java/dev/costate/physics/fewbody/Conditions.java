package dev.costate.physics.fewbody;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.ode.ModelException;
import dev.costate.physics.fewbody.internal.condition.Collisions;
import dev.costate.physics.fewbody.internal.condition.Escapes;
import dev.costate.physics.fewbody.internal.force.Tides;
import dev.costate.physics.internal.Calculus;
import java.util.List;

/** The built-in conditions. Each is located between steps, so that a grazing contact is not missed. */
public final class Conditions {
    private static final double REMNANT_MULTIPLE = 10_000;
    private static final double ESCAPE_FACTOR = 100;

    private Conditions() {}

    /**
     * Stops at contact or tidal disruption, by the bodies' {@link StellarType}. Two remnants collide at 10000 times
     * GM/c^2.
     */
    public static Condition collision() {
        return collision(REMNANT_MULTIPLE);
    }

    public static Condition collision(double remnantMultiple) {
        Calculus.nonNegative("the multiple of the gravitational radius", constant(remnantMultiple));
        return watching(new Collisions(remnantMultiple, false));
    }

    /** Stops at contact or tidal disruption, where bodies that have an orientation touch as ellipsoids. */
    public static Condition deformedCollision() {
        return watching(new Collisions(REMNANT_MULTIPLE, true));
    }

    /**
     * Stops when a body is unbound from the rest and recedes from them, at 100 times their semi-major axis: Standish,
     * Celestial Mechanics 4 (1971) 44.
     */
    public static Condition escape() {
        return escape(ESCAPE_FACTOR);
    }

    public static Condition escape(double factor) {
        Calculus.positive("the escape distance", constant(factor));
        return now -> {
            if (now.members().size() < 3) {
                throw new ModelException("an escape needs three or more bodies; for a binary, use a cut-off");
            }
            now.members().forEach(member -> Escapes.watch(now, member, factor));
        };
    }

    /**
     * Flags each time that a star outgrows its Roche lobe toward another body, by Eggleton, Astrophysical Journal 268
     * (1983) 368.
     */
    public static Condition rocheOverflow() {
        return now -> {
            for (Pair pair : now.pairs(Coupling.FULL)) {
                flagOverflow(now, pair);
                flagOverflow(now, pair.swapped());
            }
        };
    }

    /**
     * Stops when an orbit's two sides are further apart than a distance: one for all orbits, or one for each. Zero
     * means no limit.
     */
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
                    Expr farthest = now.isAveraged()
                            ? orbit.semiMajorAxis().times(orbit.eccentricity().plus(1))
                            : orbit.position().norm();
                    now.stopWhen("escape from " + now.orbitNames().get(index), farthest.greaterThan(limit));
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
                        Collisions.closestDistance(now, pair).lessThan(limit));
            }
        };
    }

    private static Condition watching(Collisions collisions) {
        return now -> collisions.watch(now, now::stopWhenSampled);
    }

    /** Flags the first member's overflow toward the second. */
    private static void flagOverflow(Bodies now, Pair pair) {
        Body star = pair.first().body();
        if (!star.type().isStar() || Calculus.isZero(pair.reducedMass().times(star.radius()))) {
            return;
        }
        Expr overflows = Tides.symbols(pair)
                .with("r", Collisions.closestDistance(now, pair))
                .let("q = (m1/m2)**(1/3)")
                .of("R > r*0.49*q**2/(0.6*q**2 + log(1 + q))");
        now.flagWhen(
                "Roche overflow of " + star.name() + " toward " + pair.second().name(), overflows);
    }
}
