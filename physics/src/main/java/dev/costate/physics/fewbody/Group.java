package dev.costate.physics.fewbody;

/** A body, or two groups that orbit each other. */
public sealed interface Group permits Body, Binary {
    String name();
}
