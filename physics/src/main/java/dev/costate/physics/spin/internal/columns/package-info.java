/** Finds masses, spins, frequencies and weights in the columns of a posterior, and checks them against each other. */
package dev.costate.physics.spin.internal.columns;
