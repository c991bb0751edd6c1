package dev.costate.adjoint.internal;

import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Solver;
import dev.costate.ode.internal.hybrid.SmoothSystem;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Under backsolve: puts the states right at each instant, and measures how far they drifted on the way to the one before. */
final class Reconstruction {
    static final String ADVICE =
            ". Backsolve runs the states in reverse, where they may be unstable: use the interpolating or the checkpointed adjoint";

    /** In units of the tolerance. A long run's own error stays below this. */
    private static final double TOLERATED_DRIFT = 1000;

    private final SmoothSystem system;
    private final Lanes lanes;
    /** The costates, and then the system's rows. */
    private final double[] state;

    private final int first;
    /** By lane, the states at the later end of its stretch. */
    private final double[][] later;

    private final @Nullable String[] warnings;
    private Solver solver = Solver.tsit5();

    Reconstruction(SmoothSystem system, Lanes lanes, double[] state) {
        this.system = system;
        this.lanes = lanes;
        this.state = state;
        first = system.states.size();
        later = new double[lanes.count()][first];
        warnings = new String[lanes.count()];
    }

    void begin(Solver backward, double[] finalState) {
        solver = backward;
        Arrays.fill(warnings, null);
        System.arraycopy(finalState, Lanes.ORIGIN, state, lanes.at(first, 0), finalState.length - Lanes.ORIGIN);
        for (int lane = 0; lane < later.length; lane++) {
            lanes.read(finalState, lane, later[lane], 0, first);
        }
    }

    /** The lane has reached its journal's last entry, which is an anchor or a halt. */
    void meet(int lane, Journal journal) {
        for (int row = 0; row < first; row++) {
            double known = journal.get(Journal.HEADER + row);
            double found = state[lanes.at(first + row, lane)];
            double allowed = TOLERATED_DRIFT
                    * (solver.atol() + solver.rtol() * Math.max(Math.abs(known), Math.abs(later[lane][row])));
            if (journal.code() == Journal.ANCHOR && Math.abs(found - known) > allowed && warnings[lane] == null) {
                warnings[lane] = "the gradient is unreliable, because " + system.describeRow(row) + " came back to "
                        + found + " at t = " + journal.get(Journal.TIME) + ", where it was " + known + ADVICE;
            }
            state[lanes.at(first + row, lane)] = known;
            later[lane][row] = known;
        }
    }

    @Nullable
    String warning(int lane) {
        return warnings[lane];
    }
}
