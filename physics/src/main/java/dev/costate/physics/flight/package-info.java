/** Flight in the vertical plane. Units are SI, and angles are in radians. */
package dev.costate.physics.flight;
