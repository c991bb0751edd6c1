package dev.costate.physics.fewbody;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec3;
import dev.costate.physics.fewbody.internal.motion.ForceSum;
import dev.costate.physics.fewbody.internal.orbit.BodyRange;
import dev.costate.physics.fewbody.internal.orbit.Hierarchy;

/** Two members at an instant. Relative vectors run from the first to the second. */
public final class Pair {
    private final Bodies now;
    private final Member first;
    private final Member second;
    private final Vec3 separation;

    Pair(Bodies now, BodyRange first, BodyRange second) {
        this.now = now;
        this.first = new Member(now, first);
        this.second = new Member(now, second);
        separation = now.point.positions().between(first, second);
    }

    public Units units() {
        return now.units();
    }

    public Member first() {
        return first;
    }

    public Member second() {
        return second;
    }

    public Pair swapped() {
        return new Pair(now, second.range, first.range);
    }

    public Vec3 separation() {
        return separation;
    }

    public Expr distance() {
        return separation.norm();
    }

    public Vec3 velocity() {
        return now.point.velocities().between(first.range, second.range);
    }

    /** The sum of both masses. */
    public Expr mass() {
        return first.mass().plus(second.mass());
    }

    public Expr reducedMass() {
        return first.mass().times(second.mass()).times(constant(1).over(mass()));
    }

    public Elements elements() {
        return new Elements(mass().times(units().gravitation()), separation, velocity());
    }

    /** Whether the two are the sides of one of the system's orbits. */
    public boolean isOrbit() {
        Hierarchy.OrbitNode node = now.hierarchy.parent(first.range);
        return node.first().equals(second.range) || node.second().equals(second.range);
    }

    /** Adds equal and opposite forces that give the separation this acceleration. Either member may be massless. */
    public void accelerate(Vec3 relative) {
        Expr inverse = constant(1).over(mass());
        now.forceSum()
                .exchange(
                        first.range,
                        second.range,
                        relative,
                        first.mass().times(inverse),
                        second.mass().times(inverse));
    }

    /** Adds to the logged energy, so that it is conserved with this force. */
    public void addEnergy(Expr energy) {
        now.addEnergy(energy);
    }

    /** Adds to the logged angular momentum. */
    public void addAngularMomentum(Vec3 angularMomentum) {
        now.addAngularMomentum(angularMomentum);
    }

    ForceSum forceSum() {
        return now.forceSum();
    }
}
