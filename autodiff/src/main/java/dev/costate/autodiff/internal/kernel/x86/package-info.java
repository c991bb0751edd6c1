/**
 * The back end that writes x86-64 machine code for AVX2 or AVX-512. Start at {@link
 * dev.costate.autodiff.internal.kernel.x86.X86Backend}. Encodings follow Intel's Software Developer's Manual, volume 2.
 */
package dev.costate.autodiff.internal.kernel.x86;
