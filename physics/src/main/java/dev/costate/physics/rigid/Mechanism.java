package dev.costate.physics.rigid;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.formats.Spelling;
import dev.costate.ode.ModelException;
import dev.costate.physics.rigid.internal.MassCheck;
import dev.costate.physics.rigid.internal.Tree;
import dev.costate.physics.rigid.internal.UrdfFile;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An immutable tree of links and joints whose root is fixed to the world, under a gravity of 9.81 along -z. Each method
 * that takes an argument returns a changed copy. Any mass, inertia, length or damping in it may be a model's parameter.
 */
public final class Mechanism implements Serializable {
    private final String name;
    private final List<Link> links;
    private final List<Joint> joints;
    private final Vec3 gravity;
    private final List<String> warnings;
    private transient @Nullable Tree tree;

    Mechanism(String name, List<Link> links, List<Joint> joints, Vec3 gravity, List<String> warnings) {
        this.name = name;
        this.links = List.copyOf(links);
        this.joints = List.copyOf(joints);
        this.gravity = gravity;
        this.warnings = List.copyOf(warnings);
        MassCheck.require(tree());
    }

    /**
     * The links and joints may come in any order.
     *
     * @throws ModelException if they are no tree, or a joint moves no mass
     */
    public static Mechanism of(String name, List<Link> links, List<Joint> joints) {
        return new Mechanism(name, links, joints, Vec3.of(0, 0, -9.81), List.of());
    }

    /**
     * Reads a URDF file.
     *
     * @throws dev.costate.formats.FormatException with the line and the cause
     */
    public static Mechanism read(Path urdf) {
        var file = new UrdfFile(urdf);
        return file.blaming(
                () -> new Mechanism(file.name, file.links, file.joints, Vec3.of(0, 0, -9.81), file.warnings()));
    }

    /** Frees the root on a floating joint named {@code base}, with underscores after it if that name is taken. */
    public Mechanism floating() {
        String world = unused("world", links.stream().map(Link::name).toList());
        Joint base = Joint.of(
                unused("base", joints.stream().map(Joint::name).toList()), Joint.Type.FLOATING, world, tree().root);
        return new Mechanism(
                name,
                Stream.concat(Stream.of(Link.of(world, Inertia.NONE)), links.stream())
                        .toList(),
                Stream.concat(Stream.of(base), joints.stream()).toList(),
                gravity,
                warnings);
    }

    public Mechanism withGravity(Vec3 acceleration) {
        return new Mechanism(name, links, joints, acceleration, warnings);
    }

    public Mechanism withoutDamping() {
        return new Mechanism(
                name,
                links,
                joints.stream().map(joint -> joint.damping(constant(0))).toList(),
                gravity,
                warnings);
    }

    /** Changes a link's inertia, as in {@code withInertia("arm", inertia -> inertia.scaledTo(mass))}. */
    public Mechanism withInertia(String link, UnaryOperator<Inertia> change) {
        Link old = link(link);
        var changed = new Link(link, change.apply(old.inertia()), old.visuals(), old.collisions());
        return new Mechanism(
                name,
                links.stream()
                        .map(other -> other.name().equals(link) ? changed : other)
                        .toList(),
                joints,
                gravity,
                warnings);
    }

    /** Changes a joint, such as its origin or its damping. */
    public Mechanism withJoint(String joint, UnaryOperator<Joint> change) {
        Joint changed = change.apply(joint(joint));
        return new Mechanism(
                name,
                links,
                joints.stream()
                        .map(other -> other.name().equals(joint) ? changed : other)
                        .toList(),
                gravity,
                warnings);
    }

    /** Adds a link, such as a payload on a fixed joint. */
    public Mechanism with(Link link, Joint joint) {
        return new Mechanism(
                name,
                Stream.concat(links.stream(), Stream.of(link)).toList(),
                Stream.concat(joints.stream(), Stream.of(joint)).toList(),
                gravity,
                warnings);
    }

    /** The mechanism at these positions and velocities, from which come its kinematics and dynamics. */
    public Motion at(Vec q, Vec v) {
        return new Motion(this, q, v);
    }

    /** The coordinates of q, from the root outward. A joint with one gives it its own name, and others as in {@code base.qw}. */
    public List<String> positionNames() {
        return List.copyOf(tree().positionNames);
    }

    /** The coordinates of v, of the accelerations and of the torques. */
    public List<String> velocityNames() {
        return List.copyOf(tree().velocityNames);
    }

    public String name() {
        return name;
    }

    public List<Link> links() {
        return links;
    }

    public List<Joint> joints() {
        return joints;
    }

    public Link link(String link) {
        return find("link", link, links, Link::name);
    }

    public Joint joint(String joint) {
        return find("joint", joint, joints, Joint::name);
    }

    public Vec3 gravity() {
        return gravity;
    }

    /** What its file holds that is not modelled, each kind of thing once. */
    public List<String> warnings() {
        return warnings;
    }

    synchronized Tree tree() {
        if (tree == null) {
            tree = new Tree(links, joints);
        }
        return tree;
    }

    private static <T> T find(String kind, String name, List<T> all, Function<T, String> nameOf) {
        return all.stream()
                .filter(part -> nameOf.apply(part).equals(name))
                .findFirst()
                .orElseThrow(() -> new ModelException("there is no " + kind + " '" + name + "'; "
                        + Spelling.hint(name, all.stream().map(nameOf).toList())));
    }

    private static String unused(String name, List<String> taken) {
        return taken.contains(name) ? unused(name + "_", taken) : name;
    }
}
