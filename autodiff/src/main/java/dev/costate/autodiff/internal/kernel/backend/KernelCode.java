package dev.costate.autodiff.internal.kernel.backend;

/**
 * The routines that a {@link Backend} made of one program. They live as long as this object, and keep nothing between calls
 * except in the ports, so threads share them. Callers must not change the arrays that are returned.
 */
public interface KernelCode {
    /** The routines that run the program's preparation, in order. */
    Routine[] preparation();

    /** The routines that run the program's body, in order. Ask before each call, since faster ones may replace them. */
    Routine[] body();

    /** How long the work array must be. That is at least what the program says. */
    int workLength();

    /** Whether the body now runs mostly on SIMD code. */
    boolean isVector();

    /**
     * Reports that the body has run, so that a back end can put off costly work until a kernel proves busy.
     *
     * @param ports the arrays of the latest call, which may be copied but not changed or kept
     * @param calls how many calls the reporting thread has made since its last report
     */
    void recordCalls(double[][] ports, int calls);
}
