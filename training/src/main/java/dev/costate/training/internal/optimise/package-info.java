/** Minimisers of a cost with a gradient, within bounds: Adam and the quasi-Newton methods. */
package dev.costate.training.internal.optimise;
