/** Splines, rotations and functions of whole time series, with their derivatives. */
package dev.costate.physics.surrogate.internal.numerics;
