package dev.costate.physics.rigid.internal.dynamics;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Vec;
import dev.costate.physics.rigid.Joint;
import dev.costate.physics.rigid.Pose;
import java.util.List;

/** A rigid body with the joint that it hangs on. It changes only while the tree is built. */
public final class RigidBody {
    // The directions, counted as in SpatialVector.toVec, in which a joint gives way.
    static final List<Integer> SLIDING = List.of(2);
    static final List<Integer> TURNING = List.of(5);
    static final List<Integer> FREE = List.of(0, 1, 2, 3, 4, 5);

    public SpatialInertia inertia = SpatialInertia.NONE;

    final Joint joint;
    final int parent;
    /** Its frame in its parent's, when the joint is at zero. */
    final Pose placement;

    final List<Integer> directions;
    KinematicTree.CoordinateMap coupling = new KinematicTree.CoordinateMap(-1, -1, 1, 0);

    RigidBody(Joint joint, int parent, Pose placement, List<Integer> directions) {
        this.joint = joint;
        this.parent = parent;
        this.placement = placement;
        this.directions = directions;
    }

    boolean isFree() {
        return directions.equals(FREE);
    }

    boolean turns() {
        return directions.equals(TURNING);
    }

    /** Its motion within its parent, from a vector that is laid out like the velocities. */
    SpatialVector motion(Vec rates) {
        return SpatialVector.of(Vec.generate(6, direction -> {
            int offset = directions.indexOf(direction);
            return offset < 0
                    ? constant(0)
                    : rates.get(coupling.velocity() + offset).times(coupling.multiplier());
        }));
    }
}
