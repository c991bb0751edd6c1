package dev.costate.adjoint.internal;

import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Solver;

/** The discrete adjoint. Steps are entries of the journal like any other, so there is nothing to integrate. */
final class DiscreteSweep implements Sweep {
    private final Reversal reversal;
    private final Journals journals;

    DiscreteSweep(Reversal reversal, Journals journals) {
        this.reversal = reversal;
        this.journals = journals;
    }

    @Override
    public void begin(Solver solver, int active) {
        for (int set = active; set != 0 && solver.maxSteps() > 0; set &= set - 1) {
            long steps = journals.forward.stepper().progress(Lanes.lowest(set)).accepted();
            if (steps > solver.maxSteps()) {
                reversal.fail(
                        Lanes.lowest(set),
                        "the budget of " + solver.maxSteps() + " steps does not cover the " + steps
                                + " that were taken");
            }
        }
    }

    @Override
    public void cover(int active) {
        for (int open = active; open != 0; ) {
            // Rare entries go first, so that the lanes take their whole steps together.
            int rare = 0;
            for (int set = open; set != 0; set &= set - 1) {
                Journal journal = journals.byLane[Lanes.lowest(set)];
                if (journal.isEmpty()) {
                    open &= ~(set & -set);
                } else if (journal.code() != Journal.STEP) {
                    rare |= set & -set;
                }
            }
            if (open != 0) {
                reversal.undo(rare != 0 ? rare : open);
            }
        }
    }

    @Override
    public void finish(int active, double[] gradient) {}
}
