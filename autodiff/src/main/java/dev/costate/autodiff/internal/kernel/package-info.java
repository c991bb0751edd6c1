/**
 * Compiles expressions to kernels, and binds kernels to arrays. Start at {@link
 * dev.costate.autodiff.internal.kernel.KernelBuilder}.
 */
package dev.costate.autodiff.internal.kernel;
