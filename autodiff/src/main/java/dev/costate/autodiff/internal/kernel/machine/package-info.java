/** Puts machine code into memory and calls it from Java, on 64-bit Linux. It knows no instructions; {@code x86} writes those. */
package dev.costate.autodiff.internal.kernel.machine;
