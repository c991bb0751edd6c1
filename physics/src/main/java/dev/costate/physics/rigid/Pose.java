package dev.costate.physics.rigid;

import dev.costate.autodiff.Mat;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.ModelException;
import dev.costate.physics.rigid.internal.dynamics.Matrices3;
import java.io.Serializable;

/** Where a frame lies in another: its axes as the columns of a rotation, and its origin. */
public record Pose(Mat rotation, Vec3 position) implements Serializable {
    public static final Pose IDENTITY = new Pose(Mat.identity(3), Matrices3.ZERO);

    public Pose {
        if (rotation.rows() != 3 || rotation.columns() != 3) {
            throw new ModelException(
                    "a rotation is a 3 x 3 matrix, not " + rotation.rows() + " x " + rotation.columns());
        }
    }

    public static Pose at(double x, double y, double z) {
        return at(Vec3.of(x, y, z));
    }

    /** The position may hold parameters, which makes a length one. */
    public static Pose at(Vec3 position) {
        return new Pose(Mat.identity(3), position);
    }

    /** The same origin, with the axes Rz(yaw) Ry(pitch) Rx(roll), as in URDF. */
    public Pose turned(double roll, double pitch, double yaw) {
        return new Pose(
                Matrices3.about(2, yaw).times(Matrices3.about(1, pitch)).times(Matrices3.about(0, roll)), position);
    }

    /** The same axes at another origin. */
    public Pose movedTo(Vec3 origin) {
        return new Pose(rotation, origin);
    }

    /** Where a frame lies that is given within this one. */
    public Pose then(Pose inner) {
        return new Pose(rotation.times(inner.rotation), point(inner.position));
    }

    /** A point of this frame, in the outer one. */
    public Vec3 point(Vec3 local) {
        return position.plus(direction(local));
    }

    /** A vector in this frame's axes, in the outer one's. */
    public Vec3 direction(Vec3 local) {
        return Matrices3.times(rotation, local);
    }
}
