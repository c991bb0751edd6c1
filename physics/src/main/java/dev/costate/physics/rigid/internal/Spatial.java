package dev.costate.physics.rigid.internal;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mat;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.rigid.Pose;

/** A velocity, acceleration, force or momentum about a frame's origin (Featherstone, Rigid Body Dynamics Algorithms, 2008). */
public record Spatial(Vec3 angular, Vec3 linear) {
    public static final Spatial ZERO = new Spatial(Algebra.ZERO, Algebra.ZERO);

    /** From the linear part, and then the angular one. */
    static Spatial of(Vec six) {
        return new Spatial(new Vec3(six.get(3), six.get(4), six.get(5)), new Vec3(six.get(0), six.get(1), six.get(2)));
    }

    static Spatial unit(int index) {
        return of(Vec.generate(6, i -> constant(i == index ? 1 : 0)));
    }

    Vec toVec() {
        return linear.toVec().concat(angular.toVec());
    }

    public Spatial plus(Spatial other) {
        return new Spatial(angular.plus(other.angular), linear.plus(other.linear));
    }

    Spatial minus(Spatial other) {
        return new Spatial(angular.minus(other.angular), linear.minus(other.linear));
    }

    Spatial times(Expr factor) {
        return new Spatial(angular.times(factor), linear.times(factor));
    }

    public Expr dot(Spatial other) {
        return toVec().dot(other.toVec());
    }

    public Spatial turned(Mat rotation) {
        return new Spatial(Algebra.times(rotation, angular), Algebra.times(rotation, linear));
    }

    /** How a motion that is fixed in a frame with this velocity changes. */
    Spatial crossMotion(Spatial motion) {
        return new Spatial(
                angular.cross(motion.angular), angular.cross(motion.linear).plus(linear.cross(motion.angular)));
    }

    /** The same for a force or a momentum. */
    Spatial crossForce(Spatial force) {
        return new Spatial(angular.cross(force.angular).plus(linear.cross(force.linear)), angular.cross(force.linear));
    }

    /** A motion, from a frame into one that has this pose in it. */
    Spatial motionInto(Pose pose) {
        return new Spatial(angular, linear.plus(angular.cross(pose.position())))
                .turned(pose.rotation().transpose());
    }

    /** A force, out of a frame that has this pose. */
    Spatial forceOutOf(Pose pose) {
        Spatial turned = turned(pose.rotation());
        return new Spatial(turned.angular.plus(pose.position().cross(turned.linear)), turned.linear);
    }
}
