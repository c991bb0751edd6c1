package dev.costate.physics.fewbody.internal.orbit;

import dev.costate.ode.ModelException;
import dev.costate.physics.fewbody.Binary;
import dev.costate.physics.fewbody.Body;
import dev.costate.physics.fewbody.Group;
import dev.costate.physics.fewbody.Orbit;
import dev.costate.physics.internal.Calculus;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;

/** Makes a tree from the number of orbits on each of its levels. */
public final class HierarchyLevels {
    public static final Orbit UNSET = Orbit.of(Calculus.ZERO, Calculus.ZERO);

    private static final Body LEAF = Body.of("leaf", 1);

    private HierarchyLevels() {}

    /** The tree that the levels describe, with stand-ins for its bodies and orbits. */
    public static Group shape(int bodies, int[] levels) {
        var mismatch = new ModelException(
                "the levels " + Arrays.toString(levels) + " do not join " + bodies + " bodies into one system");
        if (Arrays.stream(levels).anyMatch(count -> count < 1)
                || Arrays.stream(levels).asLongStream().sum() != bodies - 1) {
            throw mismatch;
        }
        Deque<Group> groups = new ArrayDeque<>();
        for (int count : levels) {
            Deque<Group> wider = new ArrayDeque<>();
            for (int left = count; left > 0; left--) {
                Group first = groups.isEmpty() ? LEAF : groups.remove();
                wider.add(Binary.of(first, groups.size() >= left ? groups.remove() : LEAF, UNSET));
            }
            wider.addAll(groups);
            groups = wider;
        }
        if (groups.size() > 1) {
            throw mismatch;
        }
        return groups.isEmpty() ? LEAF : groups.remove();
    }

    /** Puts bodies into a shape from left to right, and each orbit after those within it. */
    public static Group fill(Group shape, Iterator<Body> bodies, Iterator<Orbit> orbits) {
        if (shape instanceof Binary binary) {
            Group first = fill(binary.first(), bodies, orbits);
            Group second = fill(binary.second(), bodies, orbits);
            return Binary.of(first, second, orbits.next());
        }
        return bodies.next();
    }
}
