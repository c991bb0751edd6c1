package dev.costate.physics.rigid;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** An immutable shape on a link, to draw or to touch the ground with. It has no effect on the link's inertia. */
public final class Solid implements Serializable {
    /** The shapes of URDF. */
    public enum Kind {
        BOX,
        CYLINDER,
        SPHERE,
        MESH
    }

    private final Kind kind;
    private final List<Double> size;
    private final String file;
    private Pose pose = Pose.IDENTITY;
    private List<Double> colour = List.of();

    private Solid(Kind kind, List<Double> size, String file) {
        this.kind = kind;
        this.size = size;
        this.file = file;
    }

    private static Solid of(Kind kind, double x, double y, double z, String file) {
        return new Solid(kind, List.of(x, y, z), file);
    }

    public static Solid box(double x, double y, double z) {
        return of(Kind.BOX, x, y, z, "");
    }

    /** A cylinder along z, centred on the origin. */
    public static Solid cylinder(double radius, double length) {
        return of(Kind.CYLINDER, 2 * radius, 2 * radius, length, "");
    }

    public static Solid sphere(double radius) {
        return of(Kind.SPHERE, 2 * radius, 2 * radius, 2 * radius, "");
    }

    /** An STL or OBJ file, scaled along each axis. It is read only when it is drawn. */
    public static Solid mesh(Path file, double x, double y, double z) {
        return of(Kind.MESH, x, y, z, file.toString());
    }

    /** The same shape at this pose in its link. */
    public Solid at(Pose inLink) {
        return changed(copy -> copy.pose = inLink);
    }

    /** The same shape in a colour, each of whose parts is from 0 to 1. */
    public Solid coloured(double red, double green, double blue, double opacity) {
        return changed(copy -> copy.colour = List.of(red, green, blue, opacity));
    }

    public Kind kind() {
        return kind;
    }

    /** The extent along each axis, or a mesh's scale. */
    public List<Double> size() {
        return size;
    }

    /** A mesh's file. */
    public Path file() {
        return Path.of(file);
    }

    public Pose pose() {
        return pose;
    }

    /** Red, green, blue and opacity, or empty if none was given. */
    public List<Double> colour() {
        return colour;
    }

    private Solid changed(Consumer<Solid> change) {
        var copy = new Solid(kind, size, file);
        copy.pose = pose;
        copy.colour = colour;
        change.accept(copy);
        return copy;
    }
}
