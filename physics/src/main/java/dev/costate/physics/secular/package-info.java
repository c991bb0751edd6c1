/**
 * Hierarchical triples, averaged over both orbits. Masses and radii are in the Sun's, axes in AU, angles in degrees and
 * times in years.
 */
package dev.costate.physics.secular;
