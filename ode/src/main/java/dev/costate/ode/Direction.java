package dev.costate.ode;

/** Which way a guard must pass through zero, as the run proceeds. */
public enum Direction {
    UP,
    DOWN,
    BOTH
}
