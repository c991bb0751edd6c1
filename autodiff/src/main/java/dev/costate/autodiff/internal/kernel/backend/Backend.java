package dev.costate.autodiff.internal.kernel.backend;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.program.KernelProgram;
import dev.costate.autodiff.internal.kernel.program.LoopBudget;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns a program's statements into routines. It may make a routine of each statement, or one routine of many. It must
 * round as the statements say, so that every back end gives the same bits. Safe to share between threads.
 */
public interface Backend {
    /** The limit on fused loops under which programs for this back end are to be scheduled. */
    LoopBudget loopBudget();

    /**
     * Code that can be run at once. The mode says whether, and from when, it may use SIMD instructions.
     *
     * @throws BackendRefusal if the program has to go to another back end
     */
    KernelCode compile(KernelProgram program, KernelMode mode);

    /**
     * Routines that do the work of these sequences in fewer calls, or null if that would gain nothing.
     *
     * @param internalArrays arrays of zeros that only these routines read and write
     */
    default @Nullable JoinedCalls join(List<List<BoundRoutine>> sequences, List<double[]> internalArrays) {
        return null;
    }
}
