package dev.costate.physics.rigid;

import java.io.Serializable;
import java.util.List;

/**
 * One rigid part of a mechanism, with the shapes that are drawn for it and those with which it can touch the
 * {@link Ground}.
 */
public record Link(String name, Inertia inertia, List<Solid> visuals, List<Solid> collisions) implements Serializable {
    public Link {
        visuals = List.copyOf(visuals);
        collisions = List.copyOf(collisions);
    }

    /** A link whose shapes serve both purposes. */
    public static Link of(String name, Inertia inertia, Solid... shapes) {
        return new Link(name, inertia, List.of(shapes), List.of(shapes));
    }
}
