package dev.costate.adjoint.internal;

import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.autodiff.internal.kernel.LayerGradients.Accumulation;
import dev.costate.ode.internal.hybrid.SmoothSystem;
import dev.costate.ode.internal.solve.ForwardPass;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One thread's workspace for carrying costates back across the entries of the lanes' journals. */
final class Reversal {
    /** A row for each state, and then the timing. */
    final double[] costates;

    private final ReversalKernels kernels;
    private final Lanes lanes;
    private final int states;
    private final double[] shared;
    private final ForwardPass forward;
    private final Journal[] journals;
    private final double[] entry;
    private final double[] weights;
    /** By code, counted from the lowest. */
    private final @Nullable Workspace[] workspaces;

    private final @Nullable String[] failures;
    private double[] gradient = new double[0];
    private int active;
    /** The lanes whose last entry was a step. */
    private int afterStep;

    Reversal(ReversalKernels kernels, Journals journals, double[] shared) {
        this.kernels = kernels;
        this.shared = shared;
        this.journals = journals.byLane;
        forward = journals.forward;
        lanes = kernels.lanes;
        states = kernels.system.states.size();
        costates = lanes.allocate(states + 1);
        entry = lanes.allocate(kernels.entryRows);
        weights = lanes.allocate(1);
        workspaces = new Workspace[kernels.system.jumps.size() - Journal.CUT_STEP];
        failures = new String[lanes.count()];
    }

    /** Gives lanes whose runs have ended the slopes of their terminal cost. Parameters' shares are added into the gradient from now on. */
    void begin(int lanesOfRuns, double[] sum) {
        active = lanesOfRuns;
        gradient = sum;
        afterStep = 0;
        Arrays.fill(failures, null);
        System.arraycopy(
                forward.stepper().finalState(),
                Lanes.ORIGIN,
                entry,
                lanes.at(Journal.HEADER, 0),
                kernels.system.variables.size() * lanes.count());
        for (int lane = 0; lane < lanes.count(); lane++) {
            entry[lanes.at(Journal.TIME, lane)] =
                    forward.stepper().progress(lane).time();
        }
        run(Journal.TERMINAL, active);
    }

    /** Undoes the last entry of the lowest of these lanes, and of the others where it is of the same kind. Returns those lanes. */
    int undo(int candidates) {
        int code = journals[Lanes.lowest(candidates)].code();
        int batch = 0;
        for (int set = candidates; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            Journal journal = journals[lane];
            if (journal.code() == code) {
                if (code == kernels.system.leaving()) {
                    journal.set(Journal.FIRST, (afterStep >> lane) & 1);
                }
                lanes.write(journal.entries(), journal.top(), journal.width, entry, lane);
                journal.pop();
                batch |= 1 << lane;
            }
        }
        run(code, batch);
        afterStep = code < 0 ? afterStep | batch : afterStep & ~batch;
        return batch;
    }

    /** Follows the last entry, with the costates at the start. */
    void finish() {
        System.arraycopy(forward.startTime(), 0, entry, 0, forward.startTime().length);
        run(Journal.INITIAL, active);
        for (Workspace workspace : workspaces) {
            if (workspace != null && workspace.used) {
                workspace.code.layers().addTo(gradient, workspace.sums);
                workspace.used = false;
            }
        }
    }

    /** Keeps the first reason. */
    void fail(int lane, String reason) {
        failures[lane] = failures[lane] == null ? reason : failures[lane];
    }

    @Nullable
    String failure(int lane) {
        return failures[lane];
    }

    private void run(int code, int batch) {
        Workspace workspace = workspaces[code - Journal.CUT_STEP];
        if (workspace == null) {
            workspace = new Workspace(kernels.of(code));
            workspaces[code - Journal.CUT_STEP] = workspace;
        }
        workspace.run(batch);
        int rows = states + 1 + workspace.code.pullback().targets.length;
        for (int set = batch; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            double probe = 0;
            for (int row = 0; row < rows; row++) {
                probe += row == states ? 0 : 0 * workspace.shares[lanes.at(row, lane)];
            }
            if (Double.isNaN(probe) && failures[lane] == null) {
                fail(lane, describe(code) + " has no finite derivative at t = " + entry[lanes.at(Journal.TIME, lane)]);
            }
        }
    }

    private String describe(int code) {
        SmoothSystem system = kernels.system;
        if (code < 0) {
            return code == Journal.TERMINAL
                    ? "the terminal cost"
                    : code == Journal.INITIAL ? "an initial value" : "the step";
        }
        return code < system.leaving()
                ? system.jumps.get(code).description()
                : code == system.leaving()
                        ? "a crossing"
                        : "the time of " + system.describeWatch(code - system.leaving() - 1)
                                + ", which may only graze zero,";
    }

    private final class Workspace {
        final ReversalKernels.Compiled code;
        final double[] sums;
        final double[] shares;
        private final Call call;
        private final Accumulation accumulation;
        /** Whether it has run since the block began. */
        boolean used;

        Workspace(ReversalKernels.Compiled code) {
            this.code = code;
            sums = code.layers().allocateSums();
            shares = lanes.allocate(states + 1 + code.pullback().targets.length);
            double[] factors = lanes.allocate(Lanes.rows(code.pullback().factors));
            call = code.kernel().bind(shared, forward.scenarioValues(), entry, entry, costates, shares, factors);
            accumulation = code.layers().bind(sums, weights, List.of(factors));
        }

        void run(int batch) {
            if (!used) {
                call.prepare(active);
                Arrays.fill(sums, 0);
                used = true;
            }
            call.run(batch);
            Arrays.fill(weights, 0);
            for (int set = batch; set != 0; set &= set - 1) {
                int lane = Lanes.lowest(set);
                weights[lanes.at(0, lane)] = 1;
                lanes.copy(shares, costates, lane);
                code.pullback().addDirect(gradient, lanes, shares, states + 1, lane);
            }
            accumulation.run();
        }
    }
}
