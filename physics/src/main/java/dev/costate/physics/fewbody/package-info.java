/**
 * A few stars, planets or black holes under gravity, relativity and tides. Quantities are in cgs and radians, unless
 * {@link dev.costate.physics.fewbody.Units#of(double, double)} says otherwise.
 */
package dev.costate.physics.fewbody;
