/** The post-Newtonian equations of the spins, averaged over the orbit or over precession, as expressions. */
package dev.costate.physics.spin.internal.dynamics;
