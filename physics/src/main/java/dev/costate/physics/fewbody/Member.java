package dev.costate.physics.fewbody;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.ModelException;
import dev.costate.physics.fewbody.internal.orbit.BodyRange;
import dev.costate.physics.internal.Calculus;

/** A body at an instant, or a group that acts as a point at its centre of mass. */
public final class Member {
    final BodyRange range;

    private final Bodies now;

    Member(Bodies now, BodyRange range) {
        this.now = now;
        this.range = range;
    }

    /** The body's description. For a group, that is a point with the group's name and mass. */
    public Body body() {
        return range.isBody() ? now.hierarchy.bodies.get(range.from()) : Body.of(name(), mass());
    }

    public String name() {
        return now.hierarchy.name(range);
    }

    public Expr mass() {
        return now.hierarchy.mass(range);
    }

    public Vec3 position() {
        return now.point.positions().of(range);
    }

    public Vec3 velocity() {
        return now.point.velocities().of(range);
    }

    /** The angular momentum of its rotation. */
    public Vec3 spin() {
        return range.isBody() ? now.point.spins().angularMomentum(range.from()) : Calculus.ZERO;
    }

    public Vec3 angularVelocity() {
        return range.isBody() ? now.point.spins().angularVelocity(range.from()) : Calculus.ZERO;
    }

    public Rotation orientation() {
        return range.isBody() ? now.point.spins().orientation(range.from()) : Rotation.NONE;
    }

    /**
     * Adds an acceleration that has no reaction. For a force within a pair, {@link Pair#accelerate} is faster and
     * conserves momentum exactly.
     */
    public void accelerate(Vec3 acceleration) {
        now.forceSum().accelerate(range, acceleration);
    }

    public void torque(Vec3 torque) {
        if (!range.isBody() && !Calculus.isZero(torque)) {
            throw new ModelException("a torque can act only on a body, and '" + name() + "' is a group");
        }
        now.forceSum().addTorque(range.from(), torque);
    }
}
