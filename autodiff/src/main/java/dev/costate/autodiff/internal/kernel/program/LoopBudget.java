package dev.costate.autodiff.internal.kernel.program;

import dev.costate.autodiff.internal.Op;

/** How much a back end can take in one {@link FusedLoop}. It decides where loops are cut, which changes no result. */
public interface LoopBudget {
    /** The cost of an element-wise operation, in units in which loading an operand costs 1. */
    int cost(Op op);

    /** The cost at which a loop takes no further operation. */
    int limit();
}
