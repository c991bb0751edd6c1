package dev.costate.physics.fewbody.internal.condition;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.min;
import static dev.costate.autodiff.Functions.sqrt;
import static dev.costate.autodiff.Functions.square;

import dev.costate.autodiff.Expr;
import dev.costate.physics.fewbody.Bodies;
import dev.costate.physics.fewbody.Coupling;
import dev.costate.physics.fewbody.Elements;
import dev.costate.physics.fewbody.Member;
import dev.costate.physics.fewbody.Pair;
import java.util.List;

/** The test of Standish, Celestial Mechanics 4 (1971) 44, for a body that leaves the rest of a system for good. */
public final class Escapes {
    /**
     * In units of the squared total mass, the weight that keeps a mean over pairs defined if all their weights vanish.
     */
    private static final double LEAST_WEIGHT = 1e-30;

    private Escapes() {}

    /** Stops when a body is unbound from the rest and recedes from them, at a multiple of their size. */
    public static void watch(Bodies now, Member member, double multiple) {
        List<Pair> rest = now.pairs(Coupling.FULL).stream()
                .filter(pair -> !holds(pair, member))
                .toList();
        if (rest.isEmpty()) {
            return;
        }
        Expr total = now.centre().mass();
        Expr others = total.minus(member.mass());
        var orbit = new Elements(
                total.times(now.units().gravitation()),
                member.position().minus(now.centre().position()).times(total.over(others)),
                member.velocity().minus(now.centre().velocity()).times(total.over(others)));
        Expr distance = orbit.position().norm();
        Expr far =
                distance.times(inverseSize(rest, others, total)).over(multiple).minus(1);
        Expr receding =
                orbit.position().dot(orbit.velocity()).over(sqrt(orbit.gm().times(distance)));
        Expr unbound = orbit.inverseAxis().times(distance).negate();
        now.stopWhen("escape of " + member.name(), min(far, min(receding, unbound)));
    }

    private static boolean holds(Pair pair, Member member) {
        return pair.first().name().equals(member.name()) || pair.second().name().equals(member.name());
    }

    /**
     * The mean of 1/a over a group's pairs, weighted by the products of their masses. For two bodies it is their 1/a.
     */
    private static Expr inverseSize(List<Pair> pairs, Expr groupMass, Expr totalMass) {
        Expr sum = constant(0);
        Expr weights = constant(0);
        for (Pair pair : pairs) {
            Expr weight = pair.first()
                    .mass()
                    .times(pair.second().mass())
                    .plus(square(totalMass).times(LEAST_WEIGHT));
            var orbit = new Elements(groupMass.times(pair.units().gravitation()), pair.separation(), pair.velocity());
            sum = sum.plus(orbit.inverseAxis().times(weight));
            weights = weights.plus(weight);
        }
        return sum.over(weights);
    }
}
