package dev.costate.autodiff.internal.kernel.program;

/** Divides counts of rows, columns or bytes into whole tiles, vectors or cache lines. */
public final class Counts {
    private Counts() {}

    /** How many pieces of a size it takes to cover a count. */
    public static int pieces(int count, int size) {
        return (count + size - 1) / size;
    }

    /** A count, rounded up to whole pieces of a size. */
    public static int roundUp(int count, int size) {
        return pieces(count, size) * size;
    }
}
