package dev.costate.physics.rigid;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.formats.Spelling;
import dev.costate.ode.ModelException;
import dev.costate.physics.rigid.internal.dynamics.KinematicTree;
import dev.costate.physics.rigid.internal.dynamics.MassCheck;
import dev.costate.physics.rigid.internal.urdf.UrdfFile;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An immutable tree of links and joints whose root is fixed to the world, under a gravity of 9.81 along -z. Each method
 * that takes an argument returns a changed copy. Any mass, inertia, length or damping in it may be a model's parameter.
 */
public final class Mechanism implements Serializable {
    private static final double STANDARD_GRAVITY = 9.81;

    private final String name;
    private final List<String> warnings;
    private List<Link> links;
    private List<Joint> joints;
    private Vec3 gravity = Vec3.of(0, 0, -STANDARD_GRAVITY);
    private transient @Nullable KinematicTree tree;

    private Mechanism(String name, List<Link> links, List<Joint> joints, List<String> warnings) {
        this.name = name;
        this.links = List.copyOf(links);
        this.joints = List.copyOf(joints);
        this.warnings = List.copyOf(warnings);
    }

    /**
     * The links and joints may come in any order.
     *
     * @throws ModelException if they are no tree, or a joint moves no mass
     */
    public static Mechanism of(String name, List<Link> links, List<Joint> joints) {
        return new Mechanism(name, links, joints, List.of()).checked();
    }

    /**
     * Reads a URDF file.
     *
     * @throws dev.costate.formats.FormatException with the line and the cause
     */
    public static Mechanism read(Path urdf) {
        var file = new UrdfFile(urdf);
        return file.withLineNumbers(() -> new Mechanism(file.name, file.links, file.joints, file.warnings()).checked());
    }

    /** Frees the root on a floating joint named {@code base}, with underscores after it if that name is taken. */
    public Mechanism floating() {
        String world = unused("world", links.stream().map(Link::name).toList());
        Joint base = Joint.of(
                unused("base", joints.stream().map(Joint::name).toList()), Joint.Type.FLOATING, world, tree().root);
        return changed(copy -> {
            copy.links = concat(List.of(Link.of(world, Inertia.NONE)), links);
            copy.joints = concat(List.of(base), joints);
        });
    }

    public Mechanism withGravity(Vec3 acceleration) {
        return changed(copy -> copy.gravity = acceleration);
    }

    public Mechanism withoutDamping() {
        List<Joint> undamped =
                joints.stream().map(joint -> joint.damping(constant(0))).toList();
        return changed(copy -> copy.joints = undamped);
    }

    /** Changes a link's inertia, as in {@code withInertia("arm", inertia -> inertia.scaledTo(mass))}. */
    public Mechanism withInertia(String link, UnaryOperator<Inertia> change) {
        Link old = link(link);
        var replacement = new Link(link, change.apply(old.inertia()), old.visuals(), old.collisions());
        List<Link> all = links.stream()
                .map(other -> other.name().equals(link) ? replacement : other)
                .toList();
        return changed(copy -> copy.links = all);
    }

    /** Changes a joint, such as its origin or its damping. */
    public Mechanism withJoint(String joint, UnaryOperator<Joint> change) {
        Joint replacement = change.apply(joint(joint));
        List<Joint> all = joints.stream()
                .map(other -> other.name().equals(joint) ? replacement : other)
                .toList();
        return changed(copy -> copy.joints = all);
    }

    /** Adds a link, such as a payload on a fixed joint. */
    public Mechanism with(Link link, Joint joint) {
        return changed(copy -> {
            copy.links = concat(links, List.of(link));
            copy.joints = concat(joints, List.of(joint));
        });
    }

    /** The mechanism at these positions and velocities, from which come its kinematics and dynamics. */
    public Motion at(Vec q, Vec v) {
        return new Motion(this, q, v);
    }

    /**
     * The coordinates of q, from the root outward. A joint with one gives it its own name, and others as in
     * {@code base.qw}.
     */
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

    synchronized KinematicTree tree() {
        if (tree == null) {
            tree = new KinematicTree(links, joints);
        }
        return tree;
    }

    private Mechanism changed(Consumer<Mechanism> change) {
        var copy = new Mechanism(name, links, joints, warnings);
        copy.gravity = gravity;
        change.accept(copy);
        return copy.checked();
    }

    /** Building the tree refuses links and joints that form none. */
    private Mechanism checked() {
        MassCheck.require(tree());
        return this;
    }

    private static <T> List<T> concat(List<T> first, List<T> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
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
