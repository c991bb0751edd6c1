package dev.costate.ode.internal.hybrid.event;

import dev.costate.ode.internal.hybrid.system.SmoothSystem;

/**
 * Is told, in order, what happens to a lane. During a call, the integrator holds the state from just before.
 *
 * <p>Between entering a crossing and leaving it, all happens at a time that moves with the crossing. A run that
 * stops at a crossing never leaves it.
 */
public interface JumpListener {
    JumpListener NONE = new JumpListener() {};

    /** These lanes are about to take the steps that were just accepted. */
    default void stepping(int accepted) {}

    /** An instant begins, at which the equations may change. The last step may have been cut short for it. */
    default void halting(int lane) {}

    /** One of the {@link SmoothSystem#jumps} is about to happen. */
    default void jumping(int lane, int jump) {}
}
