package dev.costate.adjoint.internal.backward;

import dev.costate.adjoint.internal.tape.AdjointTape;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.Solver;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The states that backsolve integrates in reverse beside the costates. At each instant they are compared with those on the
 * tape, which shows how far they have drifted, and are then reset to them.
 */
final class BacksolvedStates {
    static final String ADVICE =
            ". Backsolve runs the states in reverse, where they may be unstable: use the interpolating or the checkpointed adjoint";

    /** In units of the tolerance. A long run's own error stays below this. */
    private static final double TOLERATED_DRIFT = 1000;

    private final SmoothSystem system;
    private final Lanes lanes;
    private final int states;

    /** The backward integrator's rows: a costate for each state, and then the system's rows. */
    private final double[] rows;

    /** By lane, the states at the end of its arc, from which the backward solve set out. */
    private final double[][] atArcEnd;

    private final @Nullable String[] warnings;
    private double rtol;
    private double atol;

    BacksolvedStates(SmoothSystem system, Lanes lanes, double[] rows) {
        this.system = system;
        this.lanes = lanes;
        this.rows = rows;
        states = system.states.size();
        atArcEnd = new double[lanes.count()][states];
        warnings = new String[lanes.count()];
    }

    void begin(Solver solver, double[] finalState) {
        rtol = solver.rtol();
        atol = solver.atol();
        Arrays.fill(warnings, null);
        System.arraycopy(finalState, Lanes.ORIGIN, rows, lanes.at(states, 0), finalState.length - Lanes.ORIGIN);
        for (int lane = 0; lane < lanes.count(); lane++) {
            lanes.read(finalState, lane, atArcEnd[lane], 0, states);
        }
    }

    /** Takes the states of the tape's last entry, which the lane has reached and which marks the start of an arc or an instant. */
    void resetFromTape(int lane, AdjointTape tape) {
        boolean hasCrossedArc = tape.kind() == AdjointTape.ARC_START;
        for (int state = 0; state < states; state++) {
            double recorded = tape.get(AdjointTape.HEADER_ROWS + state);
            double found = rows[lanes.at(states + state, lane)];
            double size = Math.max(Math.abs(recorded), Math.abs(atArcEnd[lane][state]));
            boolean drifted = Math.abs(found - recorded) > TOLERATED_DRIFT * (atol + rtol * size);
            if (hasCrossedArc && drifted && warnings[lane] == null) {
                warnings[lane] = "the gradient is unreliable, because " + system.describeRow(state) + " came back to "
                        + found + " at t = " + tape.time() + ", where it was " + recorded + ADVICE;
            }
            rows[lanes.at(states + state, lane)] = recorded;
            atArcEnd[lane][state] = recorded;
        }
    }

    @Nullable
    String warning(int lane) {
        return warnings[lane];
    }
}
