package dev.costate.autodiff.internal.kernel.bytecode;

import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.kernel.program.LoopBudget;

/**
 * Keeps generated methods small. HotSpot never compiles a method over 8,000 bytes, and well before that it stops inlining
 * Vector API calls, which boxes every vector.
 */
final class MethodBudget implements LoopBudget {
    private static final int MOST_OPERATIONS_AND_LOADS = 160;

    @Override
    public int cost(Op op) {
        return Instructions.cost(op);
    }

    @Override
    public int limit() {
        return MOST_OPERATIONS_AND_LOADS;
    }
}
