package dev.costate.physics.fewbody;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.cos;
import static dev.costate.autodiff.Functions.sin;
import static dev.costate.autodiff.Functions.square;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.internal.Calculus;

/** A rotation, as a quaternion of any length with its scalar part first. */
public record Rotation(Expr w, Expr x, Expr y, Expr z) {
    public static final Rotation NONE = of(constant(1), Calculus.ZERO);

    /** Rz(first) Rx(second) Rz(third). */
    public static Rotation euler(Expr first, Expr second, Expr third) {
        Vec3 z = Vec3.of(0, 0, 1);
        return about(z, first).times(about(Vec3.of(1, 0, 0), second)).times(about(z, third));
    }

    public static Rotation euler(double first, double second, double third) {
        return euler(constant(first), constant(second), constant(third));
    }

    /** The rotation about a vector, by its length in radians. */
    public static Rotation about(Vec3 vector) {
        Expr angle = vector.norm();
        return of(
                cos(angle.over(2)),
                vector.times(where(
                        angle.equalTo(0), constant(0.5), sin(angle.over(2)).over(angle))));
    }

    /** The other rotation, and then this one. */
    public Rotation times(Rotation other) {
        return of(
                w.times(other.w).minus(axis().dot(other.axis())),
                other.axis().times(w).plus(axis().times(other.w)).plus(axis().cross(other.axis())));
    }

    public Rotation inverse() {
        return of(w, axis().times(-1));
    }

    public Vec3 apply(Vec3 vector) {
        Vec3 turn = axis().cross(vector);
        return vector.plus(turn.times(w)
                .plus(axis().cross(turn))
                .times(constant(2).over(square(w).plus(axis().dot(axis())))));
    }

    /** The product of a vector with a tensor that is diagonal in the rotated axes. */
    public Vec3 stretch(Vec3 diagonal, Vec3 vector) {
        Vec3 own = inverse().apply(vector);
        return apply(new Vec3(
                own.x().times(diagonal.x()),
                own.y().times(diagonal.y()),
                own.z().times(diagonal.z())));
    }

    private static Rotation about(Vec3 axis, Expr angle) {
        return Calculus.isZero(angle) ? NONE : of(cos(angle.over(2)), axis.times(sin(angle.over(2))));
    }

    private static Rotation of(Expr w, Vec3 axis) {
        return new Rotation(w, axis.x(), axis.y(), axis.z());
    }

    private Vec3 axis() {
        return new Vec3(x, y, z);
    }
}
