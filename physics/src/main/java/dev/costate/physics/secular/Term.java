package dev.costate.physics.secular;

/** A part of a triple's secular equations. */
public enum Term {
    QUADRUPOLE,
    OCTUPOLE,
    HEXADECAPOLE,
    /** The inner orbit's first post-Newtonian precession. */
    PRECESSION,
    /** The inner orbit's decay by gravitational waves. */
    DECAY
}
