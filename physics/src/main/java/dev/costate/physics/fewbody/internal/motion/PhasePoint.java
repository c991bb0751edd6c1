package dev.costate.physics.fewbody.internal.motion;

import dev.costate.physics.fewbody.Bodies;
import dev.costate.physics.fewbody.internal.orbit.BodyVectors;

/**
 * A system at an instant, as expressions of a model's states. The public {@link Bodies} is a view of it.
 *
 * @param forceSum collects what the forces do at this point
 * @param averaged whether the point lies on an orbit that is averaged over
 */
public record PhasePoint(
        InitialSystem system,
        StateRegistry states,
        RotationalStates spins,
        BodyVectors positions,
        BodyVectors velocities,
        ForceSum forceSum,
        boolean averaged) {}
