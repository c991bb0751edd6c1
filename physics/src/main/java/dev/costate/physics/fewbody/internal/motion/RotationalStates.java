package dev.costate.physics.fewbody.internal.motion;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.ode.ModelException;
import dev.costate.physics.fewbody.Body;
import dev.costate.physics.fewbody.Rotation;
import dev.costate.physics.internal.Calculus;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** The bodies' rotation. A spin becomes a state only once a force reads or changes it. */
public final class RotationalStates {
    private final StateRegistry states;
    private final List<Body> bodies;
    private final Expr frequency;
    private final Map<Integer, Vec3> momenta = new TreeMap<>();
    private final Map<Integer, Rotation> orientations = new TreeMap<>();
    /** The bodies whose energy of rotation can change. */
    private final Set<Integer> turning = new TreeSet<>();

    /** The frequency is a typical one of the orbits, which tides drive a spin toward. */
    RotationalStates(StateRegistry states, List<Body> bodies, Expr frequency) {
        this.states = states;
        this.bodies = bodies;
        this.frequency = frequency;
    }

    /** A body's spin: its state if a force has needed one, and else its initial value. */
    Vec3 current(int index) {
        return momenta.getOrDefault(index, bodies.get(index).spin());
    }

    public Vec3 angularMomentum(int index) {
        Body body = bodies.get(index);
        if (Calculus.isZero(body.spin()) && Calculus.isZero(body.inertia())) {
            return Calculus.ZERO;
        }
        return momenta.computeIfAbsent(
                index,
                unused -> states.vector(
                        body.name() + ".spin",
                        body.spin(),
                        body.spin().norm().plus(body.inertia().z().times(frequency))));
    }

    public Rotation orientation(int index) {
        Body body = bodies.get(index);
        return body.orientation()
                .map(initial -> orientations.computeIfAbsent(
                        index, unused -> states.orientation(body.name() + ".orientation", initial)))
                .orElse(Rotation.NONE);
    }

    public Vec3 angularVelocity(int index) {
        Body body = bodies.get(index);
        if (Calculus.isZero(body.inertia())) {
            return Calculus.ZERO;
        }
        turning.add(index);
        Vec3 inverse = Vec3.of(body.inertia().toVec().map(constant(1)::over));
        return body.orientation().isPresent()
                ? orientation(index).stretch(inverse, angularMomentum(index))
                : angularMomentum(index).times(inverse.z());
    }

    Expr energy() {
        return Vec.of(List.copyOf(turning).stream()
                        .map(index -> angularVelocity(index).dot(angularMomentum(index)))
                        .toList())
                .sum()
                .over(2);
    }

    /** Gives every state its rate, once all the forces have acted. */
    void declareRates(List<Vec3> torques) {
        for (int index = 0; index < bodies.size(); index++) {
            if (bodies.get(index).orientation().isPresent()) {
                states.model.rate(orientation(index), quaternionRate(orientation(index), angularVelocity(index)));
            }
            if (!Calculus.isZero(torques.get(index)) && Calculus.isZero(angularMomentum(index))) {
                throw new ModelException("a torque acts on '"
                        + bodies.get(index).name() + "', which has no moment of inertia; give it one, or a radius");
            }
        }
        momenta.forEach((index, state) -> states.model.rate(state, torques.get(index)));
    }

    /** How a quaternion changes under an angular velocity in fixed axes. */
    private static Rotation quaternionRate(Rotation orientation, Vec3 angularVelocity) {
        Vec3 half = angularVelocity.times(0.5);
        return new Rotation(constant(0), half.x(), half.y(), half.z()).times(orientation);
    }
}
