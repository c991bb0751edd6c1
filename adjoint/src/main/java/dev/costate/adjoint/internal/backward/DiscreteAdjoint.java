package dev.costate.adjoint.internal.backward;

import dev.costate.adjoint.internal.tape.AdjointTape;
import dev.costate.adjoint.internal.tape.RecordingPass;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.Solver;

/** The discrete adjoint. Steps are entries of the tape like any other, so there is nothing to integrate. */
public final class DiscreteAdjoint implements BackwardPass {
    private final TapeAdjoint tapeAdjoint;
    private final RecordingPass forward;

    public DiscreteAdjoint(TapeAdjoint tapeAdjoint, RecordingPass forward) {
        this.tapeAdjoint = tapeAdjoint;
        this.forward = forward;
    }

    @Override
    public void begin(Solver solver, int active) {
        long budget = solver.maxSteps();
        if (budget <= 0) {
            return;
        }
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            long steps = forward.pass.integrator().progress(lane).accepted();
            if (steps > budget) {
                tapeAdjoint.failOverBudget(
                        lane, "the budget of " + budget + " steps does not cover the " + steps + " that were taken");
            }
        }
    }

    @Override
    public void reverseRecord(int active) {
        int unfinished = active;
        while (unfinished != 0) {
            int atOtherEntry = 0;
            for (int set = unfinished; set != 0; set &= set - 1) {
                int lane = Lanes.lowest(set);
                AdjointTape tape = forward.tapes[lane];
                if (tape.isEmpty()) {
                    unfinished &= ~(1 << lane);
                } else if (tape.kind() != AdjointTape.STEP) {
                    atOtherEntry |= 1 << lane;
                }
            }
            // Entries other than whole steps are rare, and go first so that the lanes take their steps together.
            if (atOtherEntry != 0) {
                tapeAdjoint.reverseLastEntry(atOtherEntry);
            } else if (unfinished != 0) {
                tapeAdjoint.reverseLastEntry(unfinished);
            }
        }
    }

    @Override
    public void finish(int active, double[] gradient) {}
}
