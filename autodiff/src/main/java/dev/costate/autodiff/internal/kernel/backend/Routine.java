package dev.costate.autodiff.internal.kernel.backend;

/** Code for one or more statements. It is a class because a call through an interface costs more, and kernels make many. */
public abstract class Routine {
    /**
     * Computes at least the lanes in {@code active}. What it writes in the other lanes is unspecified.
     *
     * @param ports the program's arrays, by the numbers of their ports
     */
    public abstract void run(double[][] ports, int active);
}
