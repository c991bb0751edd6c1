package dev.costate.physics.fewbody;

import static dev.costate.autodiff.Functions.sqrt;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.internal.Calculus;
import java.util.List;

/** Newton's gravity. */
final class Newtonian implements PairForce {
    @Override
    public void act(Pair pair) {
        Expr gm = pair.mass().times(pair.units().gravitation());
        Expr squared = pair.separation().dot(pair.separation());
        pair.accelerate(pair.separation().times(gm.negate().over(squared.times(pair.distance()))));
        pair.addEnergy(gm.times(pair.reducedMass()).over(pair.distance()).negate());
    }

    /** Among many bodies, each one's pull is a loop over those that have mass. */
    @Override
    public void apply(Bodies now) {
        List<Member> members = now.members();
        List<Member> sources = members.stream()
                .filter(member -> !Calculus.isZero(member.mass()))
                .toList();
        if (members.size() <= DirectMotion.MOST_BODIES_UNROLLED || sources.isEmpty()) {
            PairForce.super.apply(now);
            return;
        }
        var crowd = new Crowd(sources);
        Expr gm = crowd.each(member -> member.mass().times(now.units().gravitation()));
        for (Member member : members) {
            Expr squared = crowd.squaredDistances(member);
            Expr pull = gm.over(squared.times(sqrt(squared)));
            member.accelerate(Vec3.of(Vec.of(crowd.offsets(member).stream()
                    .map(offset -> offset.times(pull).sum())
                    .toList())));
            now.addEnergy(gm.over(sqrt(squared)).sum().times(member.mass()).over(-2));
        }
    }
}
