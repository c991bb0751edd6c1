package dev.costate.autodiff;

import static dev.costate.autodiff.Functions.constant;

import java.io.Serializable;

/** A vector in three dimensions. */
public record Vec3(Expr x, Expr y, Expr z) implements Serializable {
    public static Vec3 of(double x, double y, double z) {
        return new Vec3(constant(x), constant(y), constant(z));
    }

    public static Vec3 of(Vec vector) {
        if (vector.size() != 3) {
            throw new IllegalArgumentException("Expected 3 components, not " + vector.size());
        }
        return new Vec3(vector.get(0), vector.get(1), vector.get(2));
    }

    public Vec toVec() {
        return Vec.of(x, y, z);
    }

    public Vec3 plus(Vec3 other) {
        return of(toVec().plus(other.toVec()));
    }

    public Vec3 minus(Vec3 other) {
        return of(toVec().minus(other.toVec()));
    }

    public Vec3 times(Expr factor) {
        return of(toVec().times(factor));
    }

    public Vec3 times(double factor) {
        return times(constant(factor));
    }

    public Expr dot(Vec3 other) {
        return toVec().dot(other.toVec());
    }

    public Vec3 cross(Vec3 other) {
        return new Vec3(
                y.times(other.z).minus(z.times(other.y)),
                z.times(other.x).minus(x.times(other.z)),
                x.times(other.y).minus(y.times(other.x)));
    }

    /** The length. Its derivative at the origin is taken as zero. */
    public Expr norm() {
        return toVec().norm();
    }
}
