/** Rewrites a graph, step by step, into the few operations on doubles that kernels have. */
package dev.costate.autodiff.internal.lower;
