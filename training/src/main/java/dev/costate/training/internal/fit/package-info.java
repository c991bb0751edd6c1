/** A whole fit: the checks of its data, its route by least squares or by the adjoint, and its warnings. */
package dev.costate.training.internal.fit;
