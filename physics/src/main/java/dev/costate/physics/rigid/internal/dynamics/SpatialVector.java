package dev.costate.physics.rigid.internal.dynamics;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mat;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.rigid.Pose;

/**
 * A velocity, acceleration, force or momentum about a frame's origin (Featherstone, Rigid Body Dynamics Algorithms,
 * 2008).
 */
public record SpatialVector(Vec3 angular, Vec3 linear) {
    public static final SpatialVector ZERO = new SpatialVector(Matrices3.ZERO, Matrices3.ZERO);

    /** The vector whose first three elements are the linear part, and whose last three are the angular one. */
    static SpatialVector of(Vec six) {
        return new SpatialVector(
                new Vec3(six.get(3), six.get(4), six.get(5)), new Vec3(six.get(0), six.get(1), six.get(2)));
    }

    static SpatialVector unit(int index) {
        return of(Vec.generate(6, i -> constant(i == index ? 1 : 0)));
    }

    Vec toVec() {
        return linear.toVec().concat(angular.toVec());
    }

    public SpatialVector plus(SpatialVector other) {
        return new SpatialVector(angular.plus(other.angular), linear.plus(other.linear));
    }

    SpatialVector minus(SpatialVector other) {
        return new SpatialVector(angular.minus(other.angular), linear.minus(other.linear));
    }

    SpatialVector times(Expr factor) {
        return new SpatialVector(angular.times(factor), linear.times(factor));
    }

    public Expr dot(SpatialVector other) {
        return toVec().dot(other.toVec());
    }

    public SpatialVector turned(Mat rotation) {
        return new SpatialVector(Matrices3.times(rotation, angular), Matrices3.times(rotation, linear));
    }

    /** How a motion that is fixed in a frame with this velocity changes. */
    SpatialVector crossMotion(SpatialVector motion) {
        return new SpatialVector(
                angular.cross(motion.angular), angular.cross(motion.linear).plus(linear.cross(motion.angular)));
    }

    /** How a force or a momentum that is fixed in a frame with this velocity changes. */
    SpatialVector crossForce(SpatialVector force) {
        return new SpatialVector(
                angular.cross(force.angular).plus(linear.cross(force.linear)), angular.cross(force.linear));
    }

    /** Transforms a motion from a frame into one that has this pose in it. */
    SpatialVector motionInto(Pose pose) {
        return new SpatialVector(angular, linear.plus(angular.cross(pose.position())))
                .turned(pose.rotation().transpose());
    }

    /** Transforms a force out of a frame that has this pose. */
    SpatialVector forceOutOf(Pose pose) {
        SpatialVector turned = turned(pose.rotation());
        return new SpatialVector(turned.angular.plus(pose.position().cross(turned.linear)), turned.linear);
    }
}
