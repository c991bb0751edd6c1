package dev.costate.physics.fewbody.internal.force;

import static dev.costate.autodiff.Functions.sqrt;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.fewbody.Bodies;
import dev.costate.physics.fewbody.Member;
import dev.costate.physics.fewbody.Pair;
import dev.costate.physics.fewbody.PairForce;
import dev.costate.physics.internal.Calculus;
import java.util.List;

/** Newton's gravity. */
public final class Newtonian implements PairForce {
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
        if (members.size() <= BodyArrays.MOST_BODIES_UNROLLED
                || members.stream().noneMatch(Newtonian::hasMass)) {
            PairForce.super.apply(now);
            return;
        }
        var arrays = new BodyArrays(members, Newtonian::hasMass);
        Expr gm = arrays.each(member -> member.mass().times(now.units().gravitation()));
        for (int body = 0; body < members.size(); body++) {
            Member member = members.get(body);
            Expr squared = arrays.squaredDistances(body);
            Expr pull = gm.over(squared.times(sqrt(squared)));
            member.accelerate(Vec3.of(Vec.of(arrays.offsets(body).stream()
                    .map(offset -> offset.times(pull).sum())
                    .toList())));
            now.addEnergy(gm.over(sqrt(squared)).sum().times(member.mass()).over(-2));
        }
    }

    private static boolean hasMass(Member member) {
        return !Calculus.isZero(member.mass());
    }
}
