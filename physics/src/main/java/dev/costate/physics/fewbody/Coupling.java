package dev.costate.physics.fewbody;

/** Which pairs a force acts within. */
public enum Coupling {
    /** Every two bodies. */
    FULL,
    /** The two sides of every orbit, where a group acts as a point at its centre of mass. */
    HIERARCHICAL,
    /** The orbits of two single bodies. */
    BINARIES,
    /** The orbits of two groups of several bodies, each as a point. */
    BINARY_BINARY,
    /** The first body and each other one. Choose it for a star with many planets. */
    CENTRAL
}
