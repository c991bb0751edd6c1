package dev.costate.physics.fewbody.internal.condition;

import static dev.costate.autodiff.Functions.max;
import static dev.costate.autodiff.Functions.square;

import dev.costate.autodiff.Expr;
import dev.costate.physics.fewbody.Bodies;
import dev.costate.physics.fewbody.Body;
import dev.costate.physics.fewbody.Member;
import dev.costate.physics.fewbody.Pair;
import dev.costate.physics.fewbody.Units;
import dev.costate.physics.fewbody.internal.force.BodyArrays;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.internal.Symbols;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;

/**
 * Stops a run where two bodies touch, or one is torn apart.
 *
 * @param remnantMultiple the distance at which two remnants collide, in units of GM/c^2
 * @param deformed whether bodies that have an orientation touch as ellipsoids
 */
public record Collisions(double remnantMultiple, boolean deformed) {
    /** The distance within a pair, or on an averaged orbit the least one. */
    public static Expr closestDistance(Bodies now, Pair pair) {
        return now.isAveraged() ? pair.elements().periapsisDistance() : pair.distance();
    }

    /**
     * Declares the events.
     *
     * @param stopWhenSampled declares a stop by name, for a condition whose bounds would be too loose to use
     */
    public void watch(Bodies now, BiConsumer<String, Expr> stopWhenSampled) {
        int count = now.members().size();
        if (count > BodyArrays.MOST_BODIES_UNROLLED && !deformed) {
            watchInLoops(now);
            return;
        }
        for (int second = 1; second < count; second++) {
            for (int first = 0; first < second; first++) {
                watchPair(now, now.pair(first, second), stopWhenSampled);
            }
        }
    }

    private void watchPair(Bodies now, Pair pair, BiConsumer<String, Expr> stopWhenSampled) {
        Body one = pair.first().body();
        Body other = pair.second().body();
        Expr reach = collisionDistance(one, other, now.units());
        if (Calculus.isZero(reach)) {
            return;
        }
        String name = "collision of " + one.name() + " and " + other.name();
        if (deformed && (one.orientation().isPresent() || other.orientation().isPresent())) {
            stopWhenSampled.accept(name, EllipsoidContact.growthToTouch(pair).lessThan(1));
        } else {
            now.stopWhen(name, closestDistance(now, pair).lessThan(reach));
        }
    }

    /** There is one event for each body, so a collision fires two. */
    private void watchInLoops(Bodies now) {
        List<Member> members = now.members();
        var arrays = new BodyArrays(members, member -> true);
        Expr radii = arrays.each(member -> member.body().radius());
        boolean radiiDecide = members.stream()
                .map(member -> member.body().type())
                .noneMatch(type -> type.isRemnant() || type.isSubstellar());
        for (int index = 0; index < members.size(); index++) {
            Body body = members.get(index).body();
            if (!Calculus.isZero(body.radius()) || body.type().isRemnant()) {
                Expr reach = radiiDecide
                        ? radii.plus(body.radius())
                        : arrays.each(other -> collisionDistance(body, other.body(), now.units()));
                Expr clearance = BodyArrays.least(arrays.squaredDistances(index).minus(square(reach)));
                now.stopWhen("collision of " + body.name(), clearance.lessThan(0));
            }
        }
    }

    private Expr collisionDistance(Body one, Body other, Units units) {
        Expr touching = one.radius().plus(other.radius());
        if (one.type().isRemnant() && other.type().isRemnant()) {
            double perMass = remnantMultiple * units.gravitation() / (units.lightSpeed() * units.lightSpeed());
            return max(touching, one.mass().plus(other.mass()).times(perMass));
        }
        return disruptionDistance(one, other)
                .or(() -> disruptionDistance(other, one))
                .map(distance -> max(touching, distance))
                .orElse(touching);
    }

    /** The distance at which a body is torn apart by a denser kind of companion, if the companion is of such a kind. */
    private static Optional<Expr> disruptionDistance(Body body, Body companion) {
        if (Calculus.isZero(body.mass())) {
            return Optional.empty();
        }
        Symbols s = new Symbols()
                .with("R", body.radius())
                .with("q", companion.mass().over(body.mass()));
        if ((body.type().isStar() || body.type().isSubstellar())
                && companion.type().isRemnant()) {
            return Optional.of(s.of("R*(1 + q**(1/3))"));
        }
        if (body.type().isSubstellar() && companion.type().isStar()) {
            return Optional.of(s.of("R*(2*q)**(1/3)"));
        }
        return Optional.empty();
    }
}
