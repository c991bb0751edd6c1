package dev.costate.physics.rigid.internal.dynamics;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mat;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;

/**
 * Arithmetic on 3 x 3 matrices of expressions. Entries that are plainly 0 or 1 cost nothing, so sparse rotations stay
 * cheap.
 */
public final class Matrices3 {
    public static final Vec3 ZERO = Vec3.of(0, 0, 0);

    /** The entry in a row and a column. */
    public interface Entries {
        Expr at(int row, int column);
    }

    private Matrices3() {}

    public static Mat matrix(Entries entries) {
        return Mat.ofRows(IntStream.range(0, 3)
                .mapToObj(i -> Vec.generate(3, j -> entries.at(i, j)))
                .toList());
    }

    /** The symmetric matrix with the given entries on and above the diagonal. */
    public static Mat symmetric(Entries entries) {
        Mat upper = matrix((i, j) -> i <= j ? entries.at(i, j) : constant(0));
        return matrix((i, j) -> upper.get(Math.min(i, j), Math.max(i, j)));
    }

    public static Vec3 times(Mat matrix, Vec3 vector) {
        return Vec3.of(matrix.times(vector.toVec()));
    }

    /** The matrix of the cross product with a vector. */
    static Mat cross(Vec3 vector) {
        Expr zero = constant(0);
        return Mat.ofRows(List.of(
                Vec.of(zero, vector.z().negate(), vector.y()),
                Vec.of(vector.z(), zero, vector.x().negate()),
                Vec.of(vector.y().negate(), vector.x(), zero)));
    }

    /** A symmetric tensor A in the axes of a rotation R, which is R A R'. */
    public static Mat turnSymmetric(Mat rotation, Mat tensor) {
        Mat half = rotation.times(tensor);
        return symmetric((i, j) -> half.row(i).dot(rotation.row(j)));
    }

    /**
     * A turn about x, y or z. What rounding leaves of the cosine of a right angle is dropped, so that it stays sparse.
     */
    public static Mat about(int axis, double angle) {
        DoubleFunction<Expr> clean =
                value -> constant(Math.abs(value) < Math.ulp(angle) && Math.abs(angle) > 1 ? 0 : value);
        return about(axis, clean.apply(Math.cos(angle)), clean.apply(Math.sin(angle)));
    }

    static Mat about(int axis, Expr cosine, Expr sine) {
        return matrix((i, j) -> {
            if (i == axis || j == axis) {
                return constant(i == j ? 1 : 0);
            }
            if (i == j) {
                return cosine;
            }
            return j == (i + 1) % 3 ? sine.negate() : sine;
        });
    }

    /** The rotation of a quaternion, scalar first, of any length. */
    public static Mat rotation(Vec quaternion) {
        Mat cross = cross(new Vec3(quaternion.get(1), quaternion.get(2), quaternion.get(3)));
        return Mat.identity(3)
                .plus(cross.times(quaternion.get(0))
                        .plus(cross.times(cross))
                        .times(constant(2).over(quaternion.dot(quaternion))));
    }

    /** A rotation that takes z to a unit axis. For a coordinate axis it only permutes. */
    static Mat withZAlong(double[] axis) {
        int largest = IntStream.range(0, 3)
                .boxed()
                .max(Comparator.comparingDouble(i -> Math.abs(axis[i])))
                .orElseThrow();
        int next = (largest + 1) % 3;
        double length = Math.sqrt(1 - axis[next] * axis[next]);
        // The new x is the coordinate axis after the largest component, less its part along the new z.
        double[] x = new double[3];
        Arrays.setAll(x, i -> ((i == next ? 1 : 0) - axis[next] * axis[i]) / length);
        double[] y = new double[3];
        Arrays.setAll(y, i -> axis[(i + 1) % 3] * x[(i + 2) % 3] - axis[(i + 2) % 3] * x[(i + 1) % 3]);
        double[][] columns = {x, y, axis};
        return matrix((i, j) -> constant(columns[j][i]));
    }
}
