package dev.costate.autodiff.internal.kernel;

import org.jspecify.annotations.Nullable;

/** An immutable choice of arrays for ports. A kernel takes those of its own ports, and ignores the rest. */
public final class Bindings {
    private final Port port;
    private final double[][] arrays;
    private final @Nullable Bindings earlier;

    private Bindings(Port port, double[][] arrays, @Nullable Bindings earlier) {
        this.port = port;
        this.arrays = arrays;
        this.earlier = earlier;
    }

    public static Bindings of(Port port, double[] array) {
        return new Bindings(port, new double[][] {array}, null);
    }

    /** These bindings and one more, which replaces any earlier one of the same port. */
    public Bindings with(Port port, double[] array) {
        return new Bindings(port, new double[][] {array}, this);
    }

    /** These bindings and the arrays of a port that has several, such as one declared by {@link KernelBuilder#inputs}. */
    public Bindings withEach(Port port, double[][] arrays) {
        return new Bindings(port, arrays.clone(), this);
    }

    /** One of the arrays that were last bound to a port, or null if there is none. */
    double @Nullable [] find(Port wanted, int index) {
        for (Bindings entry = this; entry != null; entry = entry.earlier) {
            if (entry.port == wanted) {
                return index < entry.arrays.length ? entry.arrays[index] : null;
            }
        }
        return null;
    }
}
