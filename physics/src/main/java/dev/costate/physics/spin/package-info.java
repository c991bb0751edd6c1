/** The spins of binary black holes: their precession, and their evolution from infinity to merger. Angles are in radians. */
package dev.costate.physics.spin;
