package dev.costate.physics.rigid.internal.dynamics;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mat;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.rigid.Inertia;
import dev.costate.physics.rigid.Pose;

/**
 * The symmetric map from an acceleration to a force, of a rigid or an articulated body, in three blocks. The coupling
 * gives torque from linear motion.
 */
public record SpatialInertia(Mat angular, Mat coupling, Mat linear) {
    static final SpatialInertia NONE = of(Inertia.NONE);

    static SpatialInertia of(Inertia inertia) {
        Mat none = Matrices3.matrix((i, j) -> constant(0));
        return new SpatialInertia(
                        Matrices3.symmetric(inertia.moments()::get),
                        none,
                        Mat.identity(3).times(inertia.mass()))
                .outOf(Pose.at(inertia.centre()));
    }

    /** The mass, if this is the inertia of a rigid body. */
    public Expr mass() {
        return linear.get(0, 0);
    }

    /** The mass times the centre of mass, if this is the inertia of a rigid body. */
    public Vec3 firstMoment() {
        return new Vec3(coupling.get(2, 1), coupling.get(0, 2), coupling.get(1, 0));
    }

    /** An entry of the 6 x 6 matrix, in the order of {@link SpatialVector#toVec}. */
    Expr get(int row, int column) {
        if (row < 3 && column < 3) {
            return linear.get(row, column);
        }
        if (row >= 3 && column >= 3) {
            return angular.get(row - 3, column - 3);
        }
        return coupling.get(Math.max(row, column) - 3, Math.min(row, column));
    }

    SpatialInertia plus(SpatialInertia other) {
        return from((i, j) -> get(i, j).plus(other.get(i, j)));
    }

    public SpatialVector times(SpatialVector motion) {
        return new SpatialVector(
                Matrices3.times(angular, motion.angular()).plus(Matrices3.times(coupling, motion.linear())),
                Matrices3.times(coupling.transpose(), motion.angular()).plus(Matrices3.times(linear, motion.linear())));
    }

    /**
     * What is left of it when one direction is free to give way. The ratios are that direction's column over its pivot.
     */
    SpatialInertia freed(int direction, Vec ratios) {
        return from((i, j) -> i == direction || j == direction
                ? constant(0)
                : get(i, j).minus(ratios.get(i).times(get(direction, j))));
    }

    /** Transforms the inertia out of a frame that has this pose. */
    SpatialInertia outOf(Pose pose) {
        Mat rotation = pose.rotation();
        Mat shift = Matrices3.cross(pose.position());
        Mat turnedAngular = Matrices3.turnSymmetric(rotation, angular);
        Mat turnedCoupling = rotation.times(coupling).times(rotation.transpose());
        Mat turnedLinear = Matrices3.turnSymmetric(rotation, linear);
        Mat shiftedCoupling = turnedCoupling.plus(shift.times(turnedLinear));
        return new SpatialInertia(
                Matrices3.symmetric((i, j) -> turnedAngular
                        .get(i, j)
                        .plus(shift.row(i).dot(turnedCoupling.row(j)))
                        .plus(shiftedCoupling.row(i).dot(shift.row(j)))),
                shiftedCoupling,
                turnedLinear);
    }

    private static SpatialInertia from(Matrices3.Entries entries) {
        return new SpatialInertia(
                Matrices3.symmetric((i, j) -> entries.at(i + 3, j + 3)),
                Matrices3.matrix((i, j) -> entries.at(i + 3, j)),
                Matrices3.symmetric(entries));
    }
}
