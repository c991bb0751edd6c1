package dev.costate.physics.rigid.internal;

import static dev.costate.autodiff.Functions.constant;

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
 * A mechanism as the algorithms want it. Links on fixed joints are merged into bodies, a planar joint becomes three with
 * massless bodies between them, and each body's frame is turned so that its joint's axis is z.
 */
public final class Tree {
    public static final int WORLD = -1;

    // The directions, counted as in Spatial.toVec, in which a joint gives way.
    private static final List<Integer> SLIDING = List.of(2);
    private static final List<Integer> TURNING = List.of(5);
    private static final List<Integer> FREE = List.of(0, 1, 2, 3, 4, 5);

    /** Where a link lies in its body, or in the world. */
    public record Mount(int body, Pose pose) {}

    /** How a body's joint follows the coordinates: from these indices on, times the multiplier, and for positions plus the offset. */
    public record Coupling(int position, int velocity, double multiplier, double offset) {
        public Expr position(Vec q) {
            return q.get(position).times(multiplier).plus(offset);
        }

        public Expr rate(Vec rates) {
            return rates.get(velocity).times(multiplier);
        }
    }

    /** A rigid body with the joint that it hangs on. It changes only while the tree is built. */
    public static final class Body {
        public SpatialInertia inertia = SpatialInertia.NONE;

        final Joint joint;
        final int parent;
        /** Its frame in its parent's, when the joint is at zero. */
        final Pose placement;

        final List<Integer> directions;
        Coupling coupling = new Coupling(-1, -1, 1, 0);

        Body(Joint joint, int parent, Pose placement, List<Integer> directions) {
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
        Spatial motion(Vec rates) {
            return Spatial.of(Vec.generate(
                    6,
                    i -> directions.contains(i)
                            ? rates.get(coupling.velocity() + directions.indexOf(i))
                                    .times(coupling.multiplier())
                            : constant(0)));
        }
    }

    public final String root;
    /** Each after its parent. */
    public final List<Body> bodies = new ArrayList<>();

    public final Map<String, Mount> mounts = new HashMap<>();
    public final List<String> positionNames = new ArrayList<>();
    public final List<String> velocityNames = new ArrayList<>();
    /** The joints that mimic another. */
    public final Map<String, Coupling> followers = new LinkedHashMap<>();

    public Tree(List<Link> links, List<Joint> joints) {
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
                bodies.get(mount.body()).inertia = bodies.get(mount.body())
                        .inertia
                        .plus(SpatialInertia.of(link.inertia().in(mount.pose())));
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
                .filter(Body::isFree)
                .map(body -> body.coupling.position() + 3)
                .toList();
    }

    private Mount attach(Joint joint, int parent, Pose frame) {
        var toAxis = new Pose(Algebra.withZAlong(joint.axis()), Algebra.ZERO);
        Pose back = new Pose(toAxis.rotation().transpose(), Algebra.ZERO);
        return switch (joint.type()) {
            case FIXED -> new Mount(parent, frame);
            case REVOLUTE -> new Mount(add(joint, parent, frame.then(toAxis), TURNING, ""), back);
            case PRISMATIC -> new Mount(add(joint, parent, frame.then(toAxis), SLIDING, ""), back);
            case FLOATING -> new Mount(add(joint, parent, frame, FREE, ""), Pose.IDENTITY);
            case PLANAR -> {
                // This turn takes z to x, and taken again to y, and then back to z.
                var next = new Pose(Algebra.withZAlong(new double[] {1, 0, 0}), Algebra.ZERO);
                int alongX = add(joint, parent, frame.then(toAxis).then(next), SLIDING, ".x");
                yield new Mount(add(joint, add(joint, alongX, next, SLIDING, ".y"), next, TURNING, ".angle"), back);
            }
        };
    }

    private int add(Joint joint, int parent, Pose placement, List<Integer> directions, String suffix) {
        var body = new Body(joint, parent, placement, directions);
        if (joint.mimic().isEmpty()) {
            body.coupling = new Coupling(positionNames.size(), velocityNames.size(), 1, 0);
            (body.isFree() ? List.of(".x", ".y", ".z", ".qw", ".qx", ".qy", ".qz") : List.of(suffix))
                    .forEach(part -> positionNames.add(joint.name() + part));
            (body.isFree() ? List.of(".vx", ".vy", ".vz", ".wx", ".wy", ".wz") : List.of(suffix))
                    .forEach(part -> velocityNames.add(joint.name() + part));
        }
        bodies.add(body);
        return bodies.size() - 1;
    }

    private Coupling follow(Joint joint, List<Joint> all, List<String> path) {
        boolean returns = path.contains(joint.name());
        path.add(joint.name());
        if (returns || (joint.type() != Joint.Type.REVOLUTE && joint.type() != Joint.Type.PRISMATIC)) {
            throw new ModelException("joint '" + path.get(0) + "' cannot mimic: "
                    + (returns
                            ? "the joints follow one another in a circle, " + String.join(" -> ", path)
                            : "'" + joint.name() + "' is neither revolute nor prismatic"));
        }
        Joint.Mimic mimic = joint.mimic().orElse(null);
        if (mimic == null) {
            return new Coupling(positionNames.indexOf(joint.name()), velocityNames.indexOf(joint.name()), 1, 0);
        }
        Coupling leader = follow(
                all.stream()
                        .filter(other -> other.name().equals(mimic.leader()))
                        .findFirst()
                        .orElseThrow(() -> new ModelException(
                                "joint '" + joint.name() + "' mimics '" + mimic.leader() + "', which does not exist; "
                                        + Spelling.hint(
                                                mimic.leader(),
                                                all.stream().map(Joint::name).toList()))),
                all,
                path);
        return new Coupling(
                leader.position(),
                leader.velocity(),
                mimic.multiplier() * leader.multiplier(),
                mimic.multiplier() * leader.offset() + mimic.offset());
    }
}
