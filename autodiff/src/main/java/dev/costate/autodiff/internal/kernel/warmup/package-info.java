/**
 * Runs Vector API routines in the background until HotSpot has compiled them, and finds when they overtake scalar
 * code.
 */
package dev.costate.autodiff.internal.kernel.warmup;
