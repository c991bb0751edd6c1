package dev.costate.physics.fewbody.internal.condition;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.sqrt;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Mat;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.fewbody.Body;
import dev.costate.physics.fewbody.Member;
import dev.costate.physics.fewbody.Pair;
import dev.costate.physics.internal.Calculus;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** The contact function of Perram and Wertheim, Journal of Computational Physics 58 (1985) 409. */
final class EllipsoidContact {
    /** The contact function is at its maximum, so its error is the square of that left by these. */
    private static final int CONTACT_ITERATIONS = 16;

    private EllipsoidContact() {}

    /** The factor by which two ellipsoids must grow to touch. */
    static Expr growthToTouch(Pair pair) {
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
