package dev.costate.physics.rigid.internal.dynamics;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.formats.Spelling;
import dev.costate.ode.ModelException;
import dev.costate.physics.rigid.Joint;
import dev.costate.physics.rigid.Link;
import dev.costate.physics.rigid.Pose;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * A mechanism as the algorithms want it. Links on fixed joints are merged into bodies, a planar joint becomes three
 * with massless bodies between them, and each body's frame is turned so that its joint's axis is z.
 */
public final class KinematicTree {
    public static final int WORLD = -1;

    private static final List<String> FREE_POSITIONS = List.of(".x", ".y", ".z", ".qw", ".qx", ".qy", ".qz");
    private static final List<String> FREE_VELOCITIES = List.of(".vx", ".vy", ".vz", ".wx", ".wy", ".wz");

    /** Where a link lies in its body, or in the world. */
    public record Mount(int body, Pose pose) {}

    /**
     * How a body's joint follows the coordinates: from these indices on, times the multiplier, and for positions plus
     * the offset.
     */
    public record CoordinateMap(int position, int velocity, double multiplier, double offset) {
        public Expr position(Vec q) {
            return q.get(position).times(multiplier).plus(offset);
        }

        public Expr rate(Vec rates) {
            return rates.get(velocity).times(multiplier);
        }
    }

    public final String root;
    /** Each body comes after its parent. */
    public final List<RigidBody> bodies = new ArrayList<>();

    public final Map<String, Mount> mounts = new HashMap<>();
    public final List<String> positionNames = new ArrayList<>();
    public final List<String> velocityNames = new ArrayList<>();
    /** The joints that mimic another. */
    public final Map<String, CoordinateMap> followers = new LinkedHashMap<>();

    public KinematicTree(List<Link> links, List<Joint> joints) {
        var topology = new Topology(links, joints);
        root = topology.root;
        mounts.put(root, new Mount(WORLD, Pose.IDENTITY));
        for (Joint joint : topology.joints) {
            Mount parent = Objects.requireNonNull(mounts.get(joint.parent()));
            mounts.put(joint.child(), attach(joint, parent.body(), parent.pose().then(joint.origin())));
        }
        for (Link link : links) {
            Mount mount = Objects.requireNonNull(mounts.get(link.name()));
            if (mount.body() != WORLD) {
                RigidBody body = bodies.get(mount.body());
                body.inertia =
                        body.inertia.plus(SpatialInertia.of(link.inertia().in(mount.pose())));
            }
        }
        joints.stream()
                .filter(joint -> joint.mimic().isPresent())
                .forEach(joint -> followers.put(joint.name(), follow(joint, joints, new ArrayList<>())));
        bodies.forEach(body -> body.coupling = followers.getOrDefault(body.joint.name(), body.coupling));
    }

    /** The index in q of each quaternion. */
    public List<Integer> quaternions() {
        return bodies.stream()
                .filter(RigidBody::isFree)
                .map(body -> body.coupling.position() + 3)
                .toList();
    }

    private Mount attach(Joint joint, int parent, Pose frame) {
        var toAxis = new Pose(Matrices3.withZAlong(joint.axis()), Matrices3.ZERO);
        Pose back = new Pose(toAxis.rotation().transpose(), Matrices3.ZERO);
        return switch (joint.type()) {
            case FIXED -> new Mount(parent, frame);
            case REVOLUTE -> new Mount(add(joint, parent, frame.then(toAxis), RigidBody.TURNING, ""), back);
            case PRISMATIC -> new Mount(add(joint, parent, frame.then(toAxis), RigidBody.SLIDING, ""), back);
            case FLOATING -> new Mount(add(joint, parent, frame, RigidBody.FREE, ""), Pose.IDENTITY);
            case PLANAR -> {
                // This turn takes z to x, and taken again to y, and then back to z.
                var next = new Pose(Matrices3.withZAlong(new double[] {1, 0, 0}), Matrices3.ZERO);
                int alongX = add(joint, parent, frame.then(toAxis).then(next), RigidBody.SLIDING, ".x");
                int alongY = add(joint, alongX, next, RigidBody.SLIDING, ".y");
                yield new Mount(add(joint, alongY, next, RigidBody.TURNING, ".angle"), back);
            }
        };
    }

    private int add(Joint joint, int parent, Pose placement, List<Integer> directions, String suffix) {
        var body = new RigidBody(joint, parent, placement, directions);
        if (joint.mimic().isEmpty()) {
            body.coupling = new CoordinateMap(positionNames.size(), velocityNames.size(), 1, 0);
            List<String> positions = body.isFree() ? FREE_POSITIONS : List.of(suffix);
            List<String> velocities = body.isFree() ? FREE_VELOCITIES : List.of(suffix);
            positions.forEach(part -> positionNames.add(joint.name() + part));
            velocities.forEach(part -> velocityNames.add(joint.name() + part));
        }
        bodies.add(body);
        return bodies.size() - 1;
    }

    /** Follows a chain of mimic joints to the one that has a coordinate. The path holds the joints passed so far. */
    private CoordinateMap follow(Joint joint, List<Joint> all, List<String> path) {
        boolean circular = path.contains(joint.name());
        path.add(joint.name());
        String refusal = "joint '" + path.get(0) + "' cannot mimic: ";
        if (circular) {
            throw new ModelException(
                    refusal + "the joints follow one another in a circle, " + String.join(" -> ", path));
        }
        if (joint.type() != Joint.Type.REVOLUTE && joint.type() != Joint.Type.PRISMATIC) {
            throw new ModelException(refusal + "'" + joint.name() + "' is neither revolute nor prismatic");
        }
        Joint.Mimic mimic = joint.mimic().orElse(null);
        if (mimic == null) {
            return new CoordinateMap(positionNames.indexOf(joint.name()), velocityNames.indexOf(joint.name()), 1, 0);
        }
        List<String> names = all.stream().map(Joint::name).toList();
        if (!names.contains(mimic.leader())) {
            throw new ModelException("joint '" + joint.name() + "' mimics '" + mimic.leader()
                    + "', which does not exist; " + Spelling.hint(mimic.leader(), names));
        }
        CoordinateMap leader = follow(all.get(names.indexOf(mimic.leader())), all, path);
        return new CoordinateMap(
                leader.position(),
                leader.velocity(),
                mimic.multiplier() * leader.multiplier(),
                mimic.multiplier() * leader.offset() + mimic.offset());
    }
}
