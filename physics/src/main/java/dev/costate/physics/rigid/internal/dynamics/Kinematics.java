package dev.costate.physics.rigid.internal.dynamics;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.cos;
import static dev.costate.autodiff.Functions.sin;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.rigid.Pose;
import java.util.ArrayList;
import java.util.List;

/** The poses and velocities of a tree's bodies. */
public final class Kinematics {
    private final KinematicTree tree;
    private final Vec q;
    final Vec v;
    /**
     * What each joint adds to its body's placement. The two are applied one after the other, because each is sparse and
     * their product is not.
     */
    private final List<Pose> displacements = new ArrayList<>();

    private final List<Pose> poses = new ArrayList<>();
    private final List<SpatialVector> velocities = new ArrayList<>();

    public Kinematics(KinematicTree tree, Vec q, Vec v) {
        this.tree = tree;
        this.q = q;
        this.v = v;
        for (RigidBody body : tree.bodies) {
            displacements.add(displacement(body));
            poses.add(pose(body.parent).then(body.placement).then(displacements.get(poses.size())));
            velocities.add(fromParent(velocities.size(), velocity(body.parent)).plus(body.motion(v)));
        }
    }

    private Pose displacement(RigidBody body) {
        int first = body.coupling.position();
        if (body.isFree()) {
            return new Pose(Matrices3.rotation(part(first + 3, 4)), Vec3.of(part(first, 3)));
        }
        Expr position = body.coupling.position(q);
        return body.turns()
                ? new Pose(Matrices3.about(2, cos(position), sin(position)), Matrices3.ZERO)
                : Pose.at(new Vec3(constant(0), constant(0), position));
    }

    private Vec part(int first, int count) {
        return Vec.of(q.toList().subList(first, first + count));
    }

    /** A body's pose in the world. */
    public Pose pose(int body) {
        return body == KinematicTree.WORLD ? Pose.IDENTITY : poses.get(body);
    }

    /** A body's velocity in its own frame. */
    public SpatialVector velocity(int body) {
        return body == KinematicTree.WORLD ? SpatialVector.ZERO : velocities.get(body);
    }

    /** A body's velocity at its origin, in the world's axes. */
    public SpatialVector worldVelocity(int body) {
        return velocity(body).turned(pose(body).rotation());
    }

    public Vec positionRates() {
        List<Expr> rates = new ArrayList<>();
        for (int i = 0; i < tree.bodies.size(); i++) {
            RigidBody body = tree.bodies.get(i);
            if (body.isFree()) {
                SpatialVector own = body.motion(v);
                Expr scalar = q.get(body.coupling.position() + 3);
                Vec3 vector = Vec3.of(part(body.coupling.position() + 4, 3));
                rates.addAll(
                        displacements.get(i).direction(own.linear()).toVec().toList());
                rates.add(vector.dot(own.angular()).times(-0.5));
                rates.addAll(own.angular()
                        .times(scalar)
                        .plus(vector.cross(own.angular()))
                        .times(0.5)
                        .toVec()
                        .toList());
            } else if (body.joint.mimic().isEmpty()) {
                rates.add(v.get(body.coupling.velocity()));
            }
        }
        return Vec.of(rates);
    }

    /** The acceleration that a body has because its joint moves while it turns. */
    SpatialVector velocityProduct(int body) {
        RigidBody own = tree.bodies.get(body);
        return own.parent == KinematicTree.WORLD
                ? SpatialVector.ZERO
                : velocity(body).crossMotion(own.motion(v));
    }

    SpatialVector fromParent(int body, SpatialVector motion) {
        return motion.motionInto(tree.bodies.get(body).placement).motionInto(displacements.get(body));
    }

    SpatialVector toParent(int body, SpatialVector force) {
        return force.forceOutOf(displacements.get(body)).forceOutOf(tree.bodies.get(body).placement);
    }

    SpatialInertia toParent(int body, SpatialInertia inertia) {
        return inertia.outOf(displacements.get(body)).outOf(tree.bodies.get(body).placement);
    }
}
