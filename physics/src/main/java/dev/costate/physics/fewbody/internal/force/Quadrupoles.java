package dev.costate.physics.fewbody.internal.force;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.fewbody.Member;
import dev.costate.physics.fewbody.Pair;
import dev.costate.physics.internal.Calculus;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Forces and torques of permanent quadrupoles, as derivatives of their mutual potential. */
public final class Quadrupoles {
    private static final List<Vec3> AXES = List.of(Vec3.of(1, 0, 0), Vec3.of(0, 1, 0), Vec3.of(0, 0, 1));

    /**
     * The energy over G m1 m2, from the separation and the product of each body's traceless second moment, per unit
     * mass, with a vector.
     */
    private interface Potential {
        Expr at(Vec3 x, UnaryOperator<Vec3> first, UnaryOperator<Vec3> second);
    }

    private Quadrupoles() {}

    public static void onMonopole(Pair pair) {
        if (isDeformed(pair.first())) {
            act(pair, (x, first, second) -> monopolePotential(x, first));
        }
    }

    public static Expr monopolePotential(Vec3 x, UnaryOperator<Vec3> moment) {
        return x.dot(moment.apply(x)).times(-1.5).over(x.norm().pow(5));
    }

    public static void onQuadrupole(Pair pair) {
        if (isDeformed(pair.first()) && isDeformed(pair.second())) {
            act(pair, (x, first, second) -> {
                Vec3 n = Calculus.unit(x);
                Expr contraction = Vec.of(AXES.stream()
                                .map(axis -> first.apply(axis).dot(second.apply(axis)))
                                .toList())
                        .sum();
                return n.dot(first.apply(n))
                        .times(n.dot(second.apply(n)))
                        .times(105)
                        .minus(first.apply(n).dot(second.apply(n)).times(60))
                        .plus(contraction.times(6))
                        .over(x.norm().pow(5).times(-4));
            });
        }
    }

    /** A torque is the derivative of the energy with respect to a small turn of the body. */
    private static void act(Pair pair, Potential potential) {
        Function<Vec, Expr> energy = point -> potential.at(
                Calculus.triple(point, 0),
                moment(pair.first(), Calculus.triple(point, 3)),
                moment(pair.second(), Calculus.triple(point, 6)));
        Vec here = pair.separation().toVec().concat(Vec.constants(new double[6]));
        Vec slopes = Calculus.gradient(here, energy);
        Expr scale = PairSymbols.of(pair).of("G*m1*m2");
        pair.accelerate(Calculus.triple(slopes, 0).times(PairSymbols.of(pair).of("-G*M")));
        pair.first().torque(Calculus.triple(slopes, 3).times(scale.negate()));
        pair.second().torque(Calculus.triple(slopes, 6).times(scale.negate()));
        pair.addEnergy(energy.apply(here).times(scale));
    }

    private static UnaryOperator<Vec3> moment(Member member, Vec3 turn) {
        return vector -> {
            Vec inertia = member.body().inertia().toVec();
            Vec3 diagonal = Vec3.of(
                    inertia.map(moment -> inertia.sum().over(3).minus(moment).over(member.mass())));
            Vec3 product = member.orientation().stretch(diagonal, vector.minus(turn.cross(vector)));
            return product.plus(turn.cross(product));
        };
    }

    private static boolean isDeformed(Member member) {
        return member.body().orientation().isPresent() && !Calculus.isZero(member.mass());
    }
}
