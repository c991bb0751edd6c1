/** Interval arithmetic, as a transform from one graph to another. */
package dev.costate.autodiff.internal.interval;
