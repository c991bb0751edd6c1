package dev.costate.physics.rigid;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mat;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.formats.Spelling;
import dev.costate.ode.ModelException;
import dev.costate.physics.rigid.internal.dynamics.KinematicTree;
import dev.costate.physics.rigid.internal.dynamics.Kinematics;
import dev.costate.physics.rigid.internal.dynamics.Matrices3;
import dev.costate.physics.rigid.internal.dynamics.RigidBodyDynamics;
import dev.costate.physics.rigid.internal.dynamics.SpatialInertia;
import dev.costate.physics.rigid.internal.dynamics.SpatialVector;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A mechanism at some positions and velocities. Everything is an expression, and vectors are in the world's frame. */
public final class Motion {
    private final Mechanism mechanism;
    private final KinematicTree tree;
    private final Vec q;
    private final Vec v;
    private final Kinematics kinematics;

    Motion(Mechanism mechanism, Vec q, Vec v) {
        this.mechanism = mechanism;
        tree = mechanism.tree();
        this.q = sized("positions", q, tree.positionNames);
        this.v = sized("velocities", v, tree.velocityNames);
        kinematics = new Kinematics(tree, q, v);
    }

    public Mechanism mechanism() {
        return mechanism;
    }

    public Vec q() {
        return q;
    }

    public Vec v() {
        return v;
    }

    /** One of the positions by name, or that of a joint that mimics another. */
    public Expr q(String name) {
        KinematicTree.CoordinateMap coupling = tree.followers.get(name);
        return coupling == null ? q.get(indexOf(name, tree.positionNames)) : coupling.position(q);
    }

    /** One of the velocities by name, or that of a joint that mimics another. */
    public Expr v(String name) {
        return component(v, name);
    }

    /**
     * One component by name, or that of a joint that mimics another, of any vector that is laid out like the
     * velocities, such as the accelerations.
     */
    public Expr component(Vec rates, String name) {
        KinematicTree.CoordinateMap coupling = tree.followers.get(name);
        return coupling == null ? rates.get(indexOf(name, tree.velocityNames)) : coupling.rate(rates);
    }

    /** The time derivative of q, which is v but for floating joints. */
    public Vec positionRates() {
        return kinematics.positionRates();
    }

    public Pose pose(String link) {
        KinematicTree.Mount mount = mount(link);
        return kinematics.pose(mount.body()).then(mount.pose());
    }

    public Vec3 angularVelocity(String link) {
        return kinematics.worldVelocity(mount(link).body()).angular();
    }

    /** The velocity of the link's material at a point of the world. */
    public Vec3 velocity(String link, Vec3 point) {
        int body = mount(link).body();
        SpatialVector velocity = kinematics.worldVelocity(body);
        return velocity.linear()
                .plus(velocity.angular().cross(point.minus(kinematics.pose(body).position())));
    }

    public Expr kineticEnergy() {
        return Vec.generate(
                        tree.bodies.size(), body -> kinematics.velocity(body).dot(momentum(body)))
                .sum()
                .times(0.5);
    }

    /**
     * The potential energy, which is zero at the world's origin. Like the other totals, it leaves out the links that
     * cannot move.
     */
    public Expr potentialEnergy() {
        return firstMoment().dot(mechanism.gravity()).negate();
    }

    public Expr mass() {
        return Vec.generate(
                        tree.bodies.size(),
                        body -> tree.bodies.get(body).inertia.mass())
                .sum();
    }

    public Vec3 centreOfMass() {
        return firstMoment().times(constant(1).over(mass()));
    }

    public Vec3 linearMomentum() {
        return total(body -> kinematics.pose(body).direction(momentum(body).linear()));
    }

    /** The angular momentum about the centre of mass. */
    public Vec3 angularMomentum() {
        Vec3 centre = centreOfMass();
        return total(body -> {
            Pose pose = kinematics.pose(body);
            return pose.direction(momentum(body).angular())
                    .plus(pose.position()
                            .minus(centre)
                            .cross(pose.direction(momentum(body).linear())));
        });
    }

    public Mat massMatrix() {
        return dynamics(List.of()).massMatrix();
    }

    /** The accelerations under these joint torques and external forces, with gravity and the joints' damping. */
    public Vec forwardDynamics(Vec torques, List<Force> forces) {
        return dynamics(forces).forward(sized("torques", torques, tree.velocityNames));
    }

    /** The joint torques that give these accelerations: the inverse of {@link #forwardDynamics}. */
    public Vec inverseDynamics(Vec accelerations, List<Force> forces) {
        return dynamics(forces).inverse(sized("accelerations", accelerations, tree.velocityNames));
    }

    private RigidBodyDynamics dynamics(List<Force> forces) {
        List<SpatialVector> loads = new ArrayList<>(Collections.nCopies(tree.bodies.size(), SpatialVector.ZERO));
        for (Force force : forces) {
            int body = mount(force.link()).body();
            if (body != KinematicTree.WORLD) {
                Pose pose = kinematics.pose(body);
                var aboutOrigin = new SpatialVector(
                        force.torque().plus(force.point().minus(pose.position()).cross(force.force())), force.force());
                loads.set(
                        body,
                        loads.get(body).plus(aboutOrigin.turned(pose.rotation().transpose())));
            }
        }
        return new RigidBodyDynamics(tree, kinematics, mechanism.gravity(), loads);
    }

    private SpatialVector momentum(int body) {
        return tree.bodies.get(body).inertia.times(kinematics.velocity(body));
    }

    private Vec3 firstMoment() {
        return total(body -> {
            SpatialInertia inertia = tree.bodies.get(body).inertia;
            return kinematics
                    .pose(body)
                    .direction(inertia.firstMoment())
                    .plus(kinematics.pose(body).position().times(inertia.mass()));
        });
    }

    private Vec3 total(IntFunction<Vec3> ofBody) {
        return IntStream.range(0, tree.bodies.size()).mapToObj(ofBody).reduce(Matrices3.ZERO, Vec3::plus);
    }

    private KinematicTree.Mount mount(String link) {
        return Objects.requireNonNull(tree.mounts.get(mechanism.link(link).name()));
    }

    static int indexOf(String name, List<String> names) {
        if (!names.contains(name)) {
            throw new ModelException("there is no coordinate '" + name + "'; " + Spelling.hint(name, names));
        }
        return names.indexOf(name);
    }

    private static Vec sized(String what, Vec values, List<String> names) {
        if (values.size() != names.size()) {
            throw new ModelException(
                    "the mechanism needs " + names.size() + " " + what + ", for " + names + ", not " + values.size());
        }
        return values;
    }
}
