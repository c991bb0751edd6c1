package dev.costate.physics.fewbody;

import dev.costate.ode.ModelException;
import dev.costate.physics.internal.Calculus;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;

/** Makes a tree from the number of orbits on each of its levels. */
final class Levels {
    static final Orbit UNSET = Orbit.of(Calculus.ZERO, Calculus.ZERO);

    private static final Body LEAF = Body.of("leaf", 1);

    private Levels() {}

    static Group shape(int bodies, int[] levels) {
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

    static Group fill(Group shape, Iterator<Body> bodies, Iterator<Orbit> orbits) {
        return shape instanceof Binary binary
                ? Binary.of(fill(binary.first(), bodies, orbits), fill(binary.second(), bodies, orbits), orbits.next())
                : bodies.next();
    }
}
