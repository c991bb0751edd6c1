/**
 * Sums the gradients of dense layers over a step's stages and over lanes, without writing out any one outer product.
 */
package dev.costate.autodiff.internal.kernel.gradient;
