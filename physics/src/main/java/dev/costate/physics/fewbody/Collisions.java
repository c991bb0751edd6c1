package dev.costate.physics.fewbody;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.max;
import static dev.costate.autodiff.Functions.sqrt;
import static dev.costate.autodiff.Functions.square;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Mat;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.internal.Calculus;
import dev.costate.physics.internal.Symbols;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Stops a run where two bodies touch, or one is torn apart. */
record Collisions(double remnantMultiple, boolean deformed) implements Condition {
    /** The contact function is at its maximum, so its error is the square of that left by these. */
    private static final int CONTACT_ITERATIONS = 16;

    @Override
    public void watch(Bodies now) {
        List<Member> members = now.members();
        if (members.size() > DirectMotion.MOST_BODIES_UNROLLED && !deformed) {
            watchInLoops(now);
            return;
        }
        for (int second = 1; second < members.size(); second++) {
            for (int first = 0; first < second; first++) {
                Pair pair = now.pair(first, second);
                Body one = pair.first().body();
                Body other = pair.second().body();
                String name = "collision of " + one.name() + " and " + other.name();
                Expr reach = reach(one, other, now.units());
                if (deformed
                        && !Calculus.isZero(reach)
                        && (one.orientation().isPresent() || other.orientation().isPresent())) {
                    now.stopWhen(name, contact(pair).lessThan(1));
                } else if (!Calculus.isZero(reach)) {
                    now.stopWhen(name, Conditions.nearest(now, pair).lessThan(reach));
                }
            }
        }
    }

    /** One event for each body, so a collision fires two. */
    private void watchInLoops(Bodies now) {
        var crowd = new Crowd(now.members());
        Expr radii = crowd.each(member -> member.body().radius());
        boolean alike = now.members().stream()
                .map(member -> member.body().type())
                .noneMatch(type -> type.isRemnant() || type.isSubstellar());
        for (Member member : now.members()) {
            if (!Calculus.isZero(member.body().radius()) || member.body().type().isRemnant()) {
                Expr reach = alike
                        ? radii.plus(member.body().radius())
                        : crowd.each(other -> reach(member.body(), other.body(), now.units()));
                now.stopWhen(
                        "collision of " + member.name(),
                        Crowd.least(crowd.squaredDistances(member).minus(square(reach)))
                                .lessThan(0));
            }
        }
    }

    private Expr reach(Body one, Body other, Units units) {
        Expr touching = one.radius().plus(other.radius());
        if (one.type().isRemnant() && other.type().isRemnant()) {
            return max(
                    touching,
                    one.mass()
                            .plus(other.mass())
                            .times(remnantMultiple * units.gravitation() / (units.lightSpeed() * units.lightSpeed())));
        }
        for (List<Body> order : List.of(List.of(one, other), List.of(other, one))) {
            Body victim = order.get(0);
            Body cause = order.get(1);
            Symbols s = new Symbols()
                    .with("R", victim.radius())
                    .with("q", cause.mass().over(victim.mass()));
            if (!Calculus.isZero(victim.mass())
                    && (victim.type().isStar() || victim.type().isSubstellar())
                    && cause.type().isRemnant()) {
                return max(touching, s.of("R*(1 + q**(1/3))"));
            }
            if (!Calculus.isZero(victim.mass())
                    && victim.type().isSubstellar()
                    && cause.type().isStar()) {
                return max(touching, s.of("R*(2*q)**(1/3)"));
            }
        }
        return touching;
    }

    /** The factor by which two ellipsoids must grow to touch: Perram and Wertheim, Journal of Computational Physics 58 (1985) 409. */
    private static Expr contact(Pair pair) {
        UnaryOperator<Vec3> first = shape(pair.first());
        UnaryOperator<Vec3> second = shape(pair.second());
        Vec3 x = pair.separation();
        if (Calculus.isZero(first.apply(x)) || Calculus.isZero(second.apply(x))) {
            return sqrt(x.dot(solve(v -> first.apply(v).plus(second.apply(v)), x)));
        }
        Vec3 normal = x;
        Expr squared = constant(0);
        for (int i = 0; i < CONTACT_ITERATIONS; i++) {
            Expr ratio = sqrt(normal.dot(first.apply(normal)).over(normal.dot(second.apply(normal))));
            normal = solve(v -> first.apply(v).plus(second.apply(v).times(ratio)), x);
            squared = x.dot(normal).times(ratio).over(ratio.plus(1));
        }
        return sqrt(squared);
    }

    /** The product with the tensor whose principal values are the squares of the semi-axes. */
    private static UnaryOperator<Vec3> shape(Member member) {
        Body body = member.body();
        Vec3 squares = Vec3.of(
                (body.orientation().isPresent() ? body.axes() : Vec3.of(1, 1, 1).times(body.radius()))
                        .toVec()
                        .map(Functions::square));
        Mat tensor = Mat.ofRows(IntStream.range(0, 3)
                .mapToObj(row -> member.orientation()
                        .stretch(squares, Vec3.of(Mat.identity(3).row(row)))
                        .toVec())
                .toList());
        return vector -> Vec3.of(tensor.times(vector.toVec()));
    }

    private static Vec3 solve(UnaryOperator<Vec3> tensor, Vec3 x) {
        Vec3 a = tensor.apply(Vec3.of(1, 0, 0));
        Vec3 b = tensor.apply(Vec3.of(0, 1, 0));
        Vec3 c = tensor.apply(Vec3.of(0, 0, 1));
        return new Vec3(x.dot(b.cross(c)), x.dot(c.cross(a)), x.dot(a.cross(b)))
                .times(constant(1).over(a.dot(b.cross(c))));
    }
}
