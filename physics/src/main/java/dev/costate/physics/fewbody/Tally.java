package dev.costate.physics.fewbody;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.internal.Calculus;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What the forces add up to at one instant. */
final class Tally {
    final List<Expr> energies = new ArrayList<>();
    final List<Vec3> angularMomenta = new ArrayList<>();
    final List<Vec3> torques;
    final Set<Integer> frozen = new HashSet<>();

    private final Hierarchy hierarchy;
    private final boolean byOrbit;
    /** Accelerations that need not conserve momentum. */
    private final List<Vec3> outside;
    /** For each orbit, what the two sides do to each other's bodies. Kept apart, these cancel exactly in every wider orbit. */
    private final Map<Integer, List<Vec3>> across = new HashMap<>();
    /** For each orbit, what acts on its two sides as wholes. */
    private final List<Vec3> along;

    Tally(Hierarchy hierarchy, boolean byOrbit) {
        this.hierarchy = hierarchy;
        this.byOrbit = byOrbit;
        outside = zeros();
        along = zeros();
        torques = zeros();
    }

    void accelerate(Range group, Vec3 acceleration) {
        add(outside, group, acceleration);
    }

    /** Equal and opposite forces, from the relative acceleration and each group's share of the mass. */
    void exchange(Range first, Range second, Vec3 relative, Expr firstShare, Expr secondShare) {
        List<Vec3> into = outside;
        if (byOrbit) {
            Hierarchy.Fork fork = hierarchy.joining(first, second);
            if (Set.of(fork.first(), fork.second()).equals(Set.of(first, second))) {
                add(along, Range.of(fork.index()), relative.times(first.from() < second.from() ? 1 : -1));
                return;
            }
            into = across.computeIfAbsent(fork.index(), unused -> zeros());
        }
        add(into, first, relative.times(secondShare.negate()));
        add(into, second, relative.times(firstShare));
    }

    /** Each body's acceleration, unless the tally is by orbit. */
    List<Vec3> ofBodies() {
        return outside;
    }

    Vec3 ofCentre() {
        return Field.cartesian(hierarchy, outside).of(hierarchy.all);
    }

    List<Vec3> ofOrbits() {
        List<Vec3> accelerations = new ArrayList<>(along.subList(0, hierarchy.forks.size()));
        List<Vec3> total = new ArrayList<>(outside);
        for (int index = accelerations.size() - 1; index >= 0; index--) {
            Hierarchy.Fork fork = hierarchy.forks.get(index);
            List<Vec3> own = across.getOrDefault(index, zeros());
            for (int body = 0; body < total.size(); body++) {
                add(total, Range.of(body), own.get(body));
            }
            add(
                    accelerations,
                    Range.of(index),
                    Field.cartesian(hierarchy, total).between(fork.first(), fork.second()));
        }
        return accelerations;
    }

    private static void add(List<Vec3> into, Range group, Vec3 vector) {
        for (int body = group.from(); body < group.to(); body++) {
            into.set(body, into.get(body).plus(vector));
        }
    }

    private List<Vec3> zeros() {
        return new ArrayList<>(Collections.nCopies(hierarchy.bodies.size(), Calculus.ZERO));
    }
}
