package dev.costate.ode.internal.solve;

import dev.costate.autodiff.internal.kernel.program.Lanes;

/** Scenarios in fixed blocks, one to a lane. The blocks depend only on the number of scenarios, never on the threads. */
public record ScenarioBlocks(int runs) {
    /** With fewer runs than this, a block's idle lanes cost more than its SIMD code gains. */
    private static final int FEWEST_RUNS_IN_LANES = 4;

    public Lanes lanes() {
        return runs < FEWEST_RUNS_IN_LANES ? Lanes.ONE : Lanes.BLOCK;
    }

    public int count() {
        return (runs + lanes().count() - 1) / lanes().count();
    }

    public int firstRun(int block) {
        return block * lanes().count();
    }

    public int size(int block) {
        return Math.min(lanes().count(), runs - firstRun(block));
    }
}
