package dev.costate.ode.internal.model;

import dev.costate.ode.ModelException;

/** Refuses work that cannot fit in the heap before it starts, since running out takes long and names no cause. */
public final class Heap {
    private static final long MEGABYTE = 1 << 20;

    private Heap() {}

    /** The subject is a plural, such as "20 states". */
    public static void require(double bytes, String subject) {
        long heap = Runtime.getRuntime().maxMemory();
        if (bytes > heap) {
            throw new ModelException(subject + " need about " + (long) Math.ceil(bytes / MEGABYTE)
                    + " MB, but the heap has " + heap / MEGABYTE + " MB; use fewer, or a larger Java heap (-Xmx)");
        }
    }
}
