package dev.costate.autodiff.internal.kernel.bytecode;

import dev.costate.autodiff.internal.kernel.program.FusedLoop;
import dev.costate.autodiff.internal.kernel.program.Value;

/**
 * Chooses how many copies of a loop's body one turn interleaves, operation by operation. One copy is a chain of dependent
 * operations, which leaves the processor waiting.
 */
final class Interleaving {
    static final int MOST_COPIES = 4;

    private static final int AVX2_WIDTH = 4;

    /** With the sixteen registers of AVX2, more copies only spill. */
    private static final int MOST_COPIES_ON_AVX2 = 2;

    /** A loop of fewer operations than this is overlapped by the processor itself. */
    private static final int LEAST_WORK_IN_COPY = 8;

    /** Beyond about this much work in a turn, HotSpot stops inlining and boxes the vectors. */
    private static final int MOST_WORK_IN_TURN = 96;

    private Interleaving() {}

    /** The number of copies that takes the least time, where each copy covers {@code rowsInCopy} rows. */
    static int copies(FusedLoop loop, int rowsInCopy, int vectorWidth) {
        int work = work(loop);
        if (work < LEAST_WORK_IN_COPY) {
            return 1;
        }
        int mostForRegisters = vectorWidth == AVX2_WIDTH ? MOST_COPIES_ON_AVX2 : MOST_COPIES;
        int most = Math.min(mostForRegisters, Math.min(loop.rows() / rowsInCopy, MOST_WORK_IN_TURN / work));
        int best = 1;
        double leastTime = Double.POSITIVE_INFINITY;
        for (int copies = 1; copies <= most; copies++) {
            // A last turn that is not whole repeats some rows, which a sum would count twice.
            if (loop.hasSum() && loop.rows() % copies != 0) {
                continue;
            }
            // A turn takes about as long as its copies and one more.
            double turns = Math.ceil((double) loop.rows() / (copies * rowsInCopy));
            double time = turns * (copies + 1);
            if (time < leastTime) {
                leastTime = time;
                best = copies;
            }
        }
        return best;
    }

    /** The operations and loads in one copy of the body. */
    private static int work(FusedLoop loop) {
        int work = 0;
        for (Value value : loop.values()) {
            work += Instructions.cost(value.op());
            for (Value operand : value.operands()) {
                if (operand.width() > 1 && !operand.isComputedWith(value)) {
                    work++;
                }
            }
        }
        return work;
    }
}
