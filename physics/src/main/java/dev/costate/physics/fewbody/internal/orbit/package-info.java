/** Kepler motion, and the tree of orbits that joins a system's bodies. */
package dev.costate.physics.fewbody.internal.orbit;
