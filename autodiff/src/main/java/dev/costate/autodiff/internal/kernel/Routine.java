package dev.costate.autodiff.internal.kernel;

/** One piece of a kernel. It is a class because a call through an interface costs more, and kernels make many. */
abstract class Routine {
    /** Computes at least the lanes in {@code active}. What it writes in the other lanes is unspecified. */
    abstract void run(double[][] ports, int active);
}
