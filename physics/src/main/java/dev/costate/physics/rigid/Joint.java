package dev.costate.physics.rigid;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.ode.ModelException;
import java.io.Serializable;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An immutable description of how a link hangs on its parent. Each method that takes an argument returns a changed
 * copy.
 */
public final class Joint implements Serializable {
    /** What a joint lets its child do. */
    public enum Type {
        FIXED,
        /** Turn about the axis, without limit. URDF's revolute and continuous joints are both this. */
        REVOLUTE,
        /** Slide along the axis. */
        PRISMATIC,
        /** Slide in the plane across the axis and turn about it, with the coordinates x, y and angle. */
        PLANAR,
        /**
         * Move freely. The positions are x, y, z and a quaternion qw, qx, qy, qz; the velocities vx, vy, vz, wx, wy, wz
         * are in the child's axes.
         */
        FLOATING
    }

    /** The position is the multiplier times the leader's, plus the offset. */
    public record Mimic(String leader, double multiplier, double offset) implements Serializable {}

    private final String name;
    private final Type type;
    private final String parent;
    private final String child;
    private Pose origin = Pose.IDENTITY;
    private double[] axis = {1, 0, 0};
    private Expr damping = constant(0);
    private @Nullable Mimic mimic;

    private Joint(String name, Type type, String parent, String child) {
        this.name = name;
        this.type = type;
        this.parent = parent;
        this.child = child;
    }

    /** At the parent link's origin, with the axis x and no damping. */
    public static Joint of(String name, Type type, String parent, String child) {
        return new Joint(name, type, parent, child);
    }

    /** The child's frame within the parent's, when the joint is at zero. */
    public Joint origin(Pose pose) {
        return changed(copy -> copy.origin = pose);
    }

    /** Sets the axis, in the child's frame. Its length does not matter. */
    public Joint axis(double x, double y, double z) {
        double length = Math.hypot(x, Math.hypot(y, z));
        if (!(length > 0 && Double.isFinite(length))) {
            throw new ModelException("joint '" + name + "' needs an axis that is finite and not zero");
        }
        return changed(copy -> copy.axis = new double[] {x / length, y / length, z / length});
    }

    /** The torque or force against each unit of velocity. */
    public Joint damping(Expr coefficient) {
        return changed(copy -> copy.damping = coefficient);
    }

    /** Makes the joint follow another, so that it has no coordinate of its own. Both must be revolute or prismatic. */
    public Joint mimic(String leader, double multiplier, double offset) {
        return changed(copy -> copy.mimic = new Mimic(leader, multiplier, offset));
    }

    public String name() {
        return name;
    }

    public Type type() {
        return type;
    }

    public String parent() {
        return parent;
    }

    public String child() {
        return child;
    }

    public Pose origin() {
        return origin;
    }

    /** The axis, of unit length. */
    public double[] axis() {
        return axis.clone();
    }

    public Expr damping() {
        return damping;
    }

    public Optional<Mimic> mimic() {
        return Optional.ofNullable(mimic);
    }

    private Joint changed(Consumer<Joint> change) {
        var copy = new Joint(name, type, parent, child);
        copy.origin = origin;
        copy.axis = axis;
        copy.damping = damping;
        copy.mimic = mimic;
        change.accept(copy);
        return copy;
    }
}
