/** Solves the inspirals of many binaries at once, one in each lane. */
package dev.costate.physics.spin.internal.batch;
