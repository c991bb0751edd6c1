package dev.costate.physics.rigid.internal;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mat;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.rigid.Inertia;
import dev.costate.physics.rigid.Pose;

/** The symmetric map from an acceleration to a force, of a rigid or an articulated body, in three blocks. The coupling gives torque from linear motion. */
public record SpatialInertia(Mat angular, Mat coupling, Mat linear) {
    static final SpatialInertia NONE = of(Inertia.NONE);

    static SpatialInertia of(Inertia inertia) {
        Mat none = Algebra.matrix((i, j) -> constant(0));
        return new SpatialInertia(
                        Algebra.symmetric(inertia.moments()::get),
                        none,
                        Mat.identity(3).times(inertia.mass()))
                .outOf(Pose.at(inertia.centre()));
    }

    /** Of a rigid body. */
    public Expr mass() {
        return linear.get(0, 0);
    }

    /** Of a rigid body: its mass times its centre. */
    public Vec3 firstMoment() {
        return new Vec3(coupling.get(2, 1), coupling.get(0, 2), coupling.get(1, 0));
    }

    /** In the order of {@link Spatial#toVec}. */
    Expr get(int row, int column) {
        return row < 3 && column < 3
                ? linear.get(row, column)
                : row >= 3 && column >= 3
                        ? angular.get(row - 3, column - 3)
                        : coupling.get(Math.max(row, column) - 3, Math.min(row, column));
    }

    SpatialInertia plus(SpatialInertia other) {
        return from((i, j) -> get(i, j).plus(other.get(i, j)));
    }

    public Spatial times(Spatial motion) {
        return new Spatial(
                Algebra.times(angular, motion.angular()).plus(Algebra.times(coupling, motion.linear())),
                Algebra.times(coupling.transpose(), motion.angular()).plus(Algebra.times(linear, motion.linear())));
    }

    /** What is left of it when one direction is free to give way. The ratios are that direction's column over its pivot. */
    SpatialInertia freed(int direction, Vec ratios) {
        return from((i, j) -> i == direction || j == direction
                ? constant(0)
                : get(i, j).minus(ratios.get(i).times(get(direction, j))));
    }

    /** Out of a frame that has this pose. */
    SpatialInertia outOf(Pose pose) {
        Mat rotation = pose.rotation();
        Mat shift = Algebra.cross(pose.position());
        Mat turnedAngular = Algebra.turnSymmetric(rotation, angular);
        Mat turnedCoupling = rotation.times(coupling).times(rotation.transpose());
        Mat turnedLinear = Algebra.turnSymmetric(rotation, linear);
        Mat shiftedCoupling = turnedCoupling.plus(shift.times(turnedLinear));
        return new SpatialInertia(
                Algebra.symmetric((i, j) -> turnedAngular
                        .get(i, j)
                        .plus(shift.row(i).dot(turnedCoupling.row(j)))
                        .plus(shiftedCoupling.row(i).dot(shift.row(j)))),
                shiftedCoupling,
                turnedLinear);
    }

    private static SpatialInertia from(Algebra.Entries entries) {
        return new SpatialInertia(
                Algebra.symmetric((i, j) -> entries.at(i + 3, j + 3)),
                Algebra.matrix((i, j) -> entries.at(i + 3, j)),
                Algebra.symmetric(entries));
    }
}
