package dev.costate.autodiff.internal.kernel.program;

/** How a kernel uses the array of a port. */
public enum PortRole {
    /** It is read, and changes from call to call. */
    INPUT,
    /** It is read, and changes only before the kernel is prepared. */
    FIXED,
    /** It is fixed, and holds each element once for all lanes, from index 0. */
    SHARED,
    /** It is written. */
    OUTPUT
}
