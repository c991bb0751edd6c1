/** Evolves the frame, the orbital phase and the spins of a precessing surrogate. */
package dev.costate.physics.surrogate.internal.dynamics;
