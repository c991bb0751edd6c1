package dev.costate.autodiff.internal.kernel;

/** One piece of a kernel. */
public interface Routine {
    /** Computes at least the lanes in {@code active}. What it writes in the other lanes is unspecified. */
    void run(double[][] ports, int active);
}
