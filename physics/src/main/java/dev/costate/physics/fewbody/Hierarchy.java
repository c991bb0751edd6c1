package dev.costate.physics.fewbody;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.ode.ModelException;
import dev.costate.physics.internal.Calculus;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** A tree of groups, numbered: bodies from left to right, and each orbit after those within it. */
final class Hierarchy {
    /** One orbit. A share is a side's part of the mass. */
    record Fork(int index, String name, Orbit orbit, Range first, Range second, Expr firstShare, Expr secondShare) {
        Range whole() {
            return new Range(first.from(), second.to());
        }
    }

    final List<Body> bodies = new ArrayList<>();
    final List<Fork> forks = new ArrayList<>();
    final Range all;

    private final Map<Range, Expr> masses = new HashMap<>();
    private final Map<Range, Fork> within = new HashMap<>();
    private final Map<Range, Fork> around = new HashMap<>();

    Hierarchy(Group root) {
        all = add(root);
        Set<String> names = new HashSet<>();
        Stream.concat(bodies.stream().map(Body::name), forks.stream().map(Fork::name))
                .filter(name -> !names.add(name))
                .findFirst()
                .ifPresent(name -> {
                    throw new ModelException("two bodies or orbits are named '" + name + "'");
                });
    }

    Expr mass(Range group) {
        return Objects.requireNonNull(masses.get(group));
    }

    String name(Range group) {
        return group.isBody() ? bodies.get(group.from()).name() : fork(group).name();
    }

    /** The orbit of a group's two sides. */
    Fork fork(Range group) {
        return Objects.requireNonNull(within.get(group));
    }

    /** The orbit of which a group is one side. */
    Fork parent(Range group) {
        return Objects.requireNonNull(around.get(group));
    }

    /** The smallest orbit that holds both groups. */
    Fork joining(Range one, Range other) {
        Fork fork = parent(other);
        while (!fork.whole().contains(one)) {
            fork = parent(fork.whole());
        }
        return fork;
    }

    private Range add(Group group) {
        if (group instanceof Body body) {
            Range range = Range.of(bodies.size());
            bodies.add(body);
            masses.put(range, body.mass());
            return range;
        }
        Binary binary = (Binary) group;
        Range first = add(binary.first());
        Range second = add(binary.second());
        Expr total = mass(first).plus(mass(second));
        if (Calculus.isZero(total) && binary.orbit().isConic()) {
            throw new ModelException("'" + name(first) + "' and '" + name(second)
                    + "' are both massless, so they cannot orbit each other");
        }
        String name = binary.name().isBlank() ? "orbit" + (forks.size() + 1) : binary.name();
        var fork = new Fork(
                forks.size(),
                name,
                binary.orbit(),
                first,
                second,
                share(mass(first), total),
                share(mass(second), total));
        forks.add(fork);
        masses.put(fork.whole(), total);
        within.put(fork.whole(), fork);
        around.put(first, fork);
        around.put(second, fork);
        return fork.whole();
    }

    private static Expr share(Expr part, Expr total) {
        return Calculus.isZero(total) ? constant(0.5) : part.times(constant(1).over(total));
    }
}
