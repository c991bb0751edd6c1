package dev.costate.physics.fewbody.internal.motion;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.fewbody.Bodies;
import dev.costate.physics.fewbody.Force;
import dev.costate.physics.fewbody.internal.orbit.BodyRange;
import dev.costate.physics.fewbody.internal.orbit.BodyVectors;
import dev.costate.physics.fewbody.internal.orbit.Hierarchy;
import dev.costate.physics.internal.Calculus;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;

/** What the forces add up to at one instant. */
public final class ForceSum {
    final List<Vec3> angularMomenta = new ArrayList<>();
    final List<Vec3> torques;

    /** The indices of the orbits that are held where they start. */
    final Set<Integer> frozen = new HashSet<>();

    private final List<Expr> energies = new ArrayList<>();
    private boolean exchangesEnergy;
    private int nonZeroAccelerations;
    private boolean closed;

    private final Hierarchy hierarchy;
    private final boolean byOrbit;
    /** Accelerations that need not conserve momentum. */
    private final List<Vec3> external;
    /**
     * For each orbit, what the two sides do to each other's bodies. Kept apart, these cancel exactly in every wider
     * orbit.
     */
    private final Map<Integer, List<Vec3>> betweenSides = new HashMap<>();
    /** For each orbit, what acts on its two sides as wholes. */
    private final List<Vec3> onSides;

    ForceSum(Hierarchy hierarchy, boolean byOrbit) {
        this.hierarchy = hierarchy;
        this.byOrbit = byOrbit;
        external = zeros();
        onSides = zeros();
        torques = zeros();
    }

    /** Lets the forces act on the bodies whose sum this is, after which nothing more can. */
    void addUp(List<? extends Force> forces, Bodies now) {
        for (Force force : forces) {
            int accelerationsBefore = nonZeroAccelerations;
            int energiesBefore = energies.size();
            force.apply(now);
            // A force that accelerates something and declares no energy is taken to do work.
            exchangesEnergy |= nonZeroAccelerations > accelerationsBefore && energies.size() == energiesBefore;
        }
        exchangesEnergy |= !frozen.isEmpty();
        close();
    }

    void close() {
        closed = true;
    }

    /** Whether the rates have been read from it, so that adding to it would have no effect. */
    public boolean isClosed() {
        return closed;
    }

    public void addEnergy(Expr energy) {
        energies.add(energy);
    }

    public void addAngularMomentum(Vec3 angularMomentum) {
        angularMomenta.add(angularMomentum);
    }

    public void addTorque(int body, Vec3 torque) {
        torques.set(body, torques.get(body).plus(torque));
    }

    /** Runs an action, and multiplies the torques that it adds by a factor. */
    public void scalingTorques(Runnable action, Supplier<Expr> factor) {
        List<Vec3> before = List.copyOf(torques);
        Collections.fill(torques, Calculus.ZERO);
        action.run();
        Expr scale = factor.get();
        for (int body = 0; body < torques.size(); body++) {
            torques.set(body, before.get(body).plus(torques.get(body).times(scale)));
        }
    }

    public void freeze(int orbit) {
        frozen.add(Objects.checkIndex(orbit, hierarchy.orbits.size()));
    }

    public void noteEnergyExchange() {
        exchangesEnergy = true;
    }

    /** Whether some force does work that the energy does not account for, as radiation and friction do. */
    boolean exchangesEnergy() {
        return exchangesEnergy;
    }

    Expr energy() {
        return Vec.of(energies).sum();
    }

    public void accelerate(BodyRange group, Vec3 acceleration) {
        nonZeroAccelerations += Calculus.isZero(acceleration) ? 0 : 1;
        add(external, group, acceleration);
    }

    /** Adds equal and opposite forces, given the relative acceleration and each group's share of the mass. */
    public void exchange(BodyRange first, BodyRange second, Vec3 relative, Expr firstShare, Expr secondShare) {
        nonZeroAccelerations += Calculus.isZero(relative) ? 0 : 1;
        List<Vec3> into = external;
        if (byOrbit) {
            Hierarchy.OrbitNode node = hierarchy.joining(first, second);
            if (Set.of(node.first(), node.second()).equals(Set.of(first, second))) {
                add(onSides, BodyRange.of(node.index()), relative.times(first.from() < second.from() ? 1 : -1));
                return;
            }
            into = betweenSides.computeIfAbsent(node.index(), unused -> zeros());
        }
        add(into, first, relative.times(secondShare.negate()));
        add(into, second, relative.times(firstShare));
    }

    /** Each body's acceleration, unless the sum is kept by orbit. */
    List<Vec3> ofBodies() {
        return external;
    }

    /** The acceleration of the centre of mass. */
    Vec3 ofCentre() {
        return BodyVectors.cartesian(hierarchy, external).of(hierarchy.all);
    }

    /** The relative acceleration across each orbit. The pulls within an orbit are added only after the wider ones. */
    List<Vec3> ofOrbits() {
        List<Vec3> accelerations = new ArrayList<>(onSides.subList(0, hierarchy.orbits.size()));
        List<Vec3> total = new ArrayList<>(external);
        for (int index = accelerations.size() - 1; index >= 0; index--) {
            Hierarchy.OrbitNode node = hierarchy.orbits.get(index);
            List<Vec3> own = betweenSides.getOrDefault(index, zeros());
            for (int body = 0; body < total.size(); body++) {
                add(total, BodyRange.of(body), own.get(body));
            }
            add(
                    accelerations,
                    BodyRange.of(index),
                    BodyVectors.cartesian(hierarchy, total).between(node.first(), node.second()));
        }
        return accelerations;
    }

    private static void add(List<Vec3> into, BodyRange group, Vec3 vector) {
        for (int body = group.from(); body < group.to(); body++) {
            into.set(body, into.get(body).plus(vector));
        }
    }

    private List<Vec3> zeros() {
        return new ArrayList<>(Collections.nCopies(hierarchy.bodies.size(), Calculus.ZERO));
    }
}
