package dev.costate.adjoint.internal.backward;

import dev.costate.adjoint.internal.backward.TapeAdjointKernels.EntryKernel;
import dev.costate.adjoint.internal.tape.AdjointTape;
import dev.costate.adjoint.internal.tape.RecordingPass;
import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.CallGroup;
import dev.costate.autodiff.internal.kernel.CallSequence;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.solve.ForwardPass;
import dev.costate.ode.internal.step.Ports;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One thread's workspace for carrying costates back across the entries of the lanes' tapes. */
public final class TapeAdjoint {
    /** A row for each state, and then one for the time of the crossing that is open. */
    public final double[] costates;

    private final TapeAdjointKernels kernels;
    private final Lanes lanes;
    private final int states;
    private final double[] shared;
    private final ForwardPass forward;
    private final AdjointTape[] tapes;
    private final double[] entry;

    /** By lane, 1 if its layer factors are to be added to the sums, and otherwise 0. */
    private final double[] laneWeights;

    /** By kind of entry, counted from the lowest that has a pullback. */
    private final @Nullable BoundPullback[] pullbacks;

    private final @Nullable String[] failures;
    private double[] gradient = new double[0];
    private int active;

    /** The lanes in which the entry that was reversed last is a step. */
    private int afterStep;

    /** The lanes that failed on a derivative that is not finite, or that no step could pass. */
    private int singular;

    public TapeAdjoint(TapeAdjointKernels kernels, RecordingPass recording, double[] shared) {
        this.kernels = kernels;
        this.shared = shared;
        tapes = recording.tapes;
        forward = recording.pass;
        lanes = kernels.lanes;
        states = kernels.system.states.size();
        costates = lanes.allocate(states + 1);
        entry = lanes.allocate(kernels.entryRows);
        laneWeights = lanes.allocate(1);
        pullbacks = new BoundPullback[kernels.system.jumps.size() - AdjointTape.CUT_STEP];
        failures = new String[lanes.count()];
    }

    /**
     * Sets the costates of these lanes, whose runs have ended, to the slopes of their terminal cost. From now on, the
     * parameters' cotangents are added into the gradient.
     */
    public void begin(int active, double[] gradient) {
        this.active = active;
        this.gradient = gradient;
        afterStep = 0;
        singular = 0;
        Arrays.fill(failures, null);
        System.arraycopy(
                forward.integrator().finalState(),
                Lanes.ORIGIN,
                entry,
                lanes.at(AdjointTape.HEADER_ROWS, 0),
                kernels.system.variables.size() * lanes.count());
        for (int lane = 0; lane < lanes.count(); lane++) {
            entry[lanes.at(AdjointTape.TIME, lane)] =
                    forward.integrator().progress(lane).time();
        }
        pullBack(AdjointTape.TERMINAL, active);
    }

    /** Reverses and removes the last entry of the lowest of these lanes, and of the others where it is of the same kind. */
    void reverseLastEntry(int candidates) {
        int kind = tapes[Lanes.lowest(candidates)].kind();
        int batch = 0;
        for (int set = candidates; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            AdjointTape tape = tapes[lane];
            if (tape.kind() == kind) {
                if (kind == kernels.system.leaving()) {
                    tape.set(AdjointTape.BORDERS_STEP, contains(afterStep, lane) ? 1 : 0);
                }
                lanes.write(tape.entries(), tape.top(), tape.width, entry, lane);
                tape.pop();
                batch |= 1 << lane;
            }
        }
        pullBack(kind, batch);
        if (AdjointTape.isJump(kind)) {
            afterStep &= ~batch;
        } else {
            afterStep |= batch;
        }
    }

    /** Completes the gradient, once the costates have reached the start of the runs. */
    public void finish() {
        // The time is an entry's first row, and all that the initial values read of it.
        System.arraycopy(forward.startTime(), 0, entry, 0, forward.startTime().length);
        pullBack(AdjointTape.INITIAL, active);
        for (BoundPullback pullback : pullbacks) {
            if (pullback != null) {
                pullback.flushLayerGradients();
            }
        }
    }

    void failAtSingularity(int lane, String reason) {
        singular |= 1 << lane;
        keepFirstFailure(lane, reason);
    }

    void failOverBudget(int lane, String reason) {
        keepFirstFailure(lane, reason);
    }

    private void keepFirstFailure(int lane, String reason) {
        if (failures[lane] == null) {
            failures[lane] = reason;
        }
    }

    /** Why the lane's backward pass failed, or null if it did not. */
    public @Nullable String failure(int lane) {
        return failures[lane];
    }

    /** Whether the lane failed for another reason than its budget. */
    public boolean isSingular(int lane) {
        return contains(singular, lane);
    }

    private static boolean contains(int set, int lane) {
        return (set & (1 << lane)) != 0;
    }

    private void pullBack(int kind, int batch) {
        BoundPullback pullback = pullbacks[kind - AdjointTape.CUT_STEP];
        if (pullback == null) {
            pullback = new BoundPullback(kernels.of(kind));
            pullbacks[kind - AdjointTape.CUT_STEP] = pullback;
        }
        pullback.run(batch);
        for (int set = batch; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            if (failures[lane] == null && !pullback.isFinite(lane)) {
                double time = entry[lanes.at(AdjointTape.TIME, lane)];
                failAtSingularity(lane, kernels.describe(kind) + " has no finite derivative at t = " + time);
            }
        }
    }

    /** The code for one kind of entry, bound to this thread's arrays. */
    private final class BoundPullback {
        private final EntryKernel code;
        private final int cotangentRows;
        private final double[] cotangents;
        private final double[] layerSums;
        private final Call call;
        private final CallSequence layerAccumulation;

        /** Whether it has run since the block began. */
        private boolean used;

        BoundPullback(EntryKernel code) {
            this.code = code;
            layerSums = code.layers().allocateSums();
            cotangentRows = states + 1 + code.pullback().directIndices.length;
            cotangents = lanes.allocate(cotangentRows);
            double[] layerFactors = lanes.allocate(Lanes.rows(code.pullback().layerFactors));
            call = code.kernel()
                    .bind(Bindings.of(Ports.SHARED, shared)
                            .with(Ports.FIXED, forward.scenarioValues())
                            .with(Ports.TIME, entry)
                            .with(TapeAdjointKernels.ENTRY, entry)
                            .with(TapeAdjointKernels.COSTATES, costates)
                            .with(TapeAdjointKernels.COTANGENTS, cotangents)
                            .with(TapeAdjointKernels.LAYER_FACTORS, layerFactors));
            layerAccumulation = code.layers().bind(new CallGroup(), layerSums, laneWeights, List.of(layerFactors));
        }

        void run(int batch) {
            if (!used) {
                call.prepare(active);
                Arrays.fill(layerSums, 0);
                used = true;
            }
            call.run(batch);
            Arrays.fill(laneWeights, 0);
            for (int set = batch; set != 0; set &= set - 1) {
                int lane = Lanes.lowest(set);
                laneWeights[lanes.at(0, lane)] = 1;
                lanes.copy(cotangents, costates, lane);
                code.pullback().addDirect(gradient, lanes, cotangents, states + 1, lane);
            }
            layerAccumulation.run(lanes.all());
        }

        /** The time's costate is left out, because it matters only if a crossing passes it on to the others. */
        boolean isFinite(int lane) {
            for (int row = 0; row < cotangentRows; row++) {
                if (row != states && !Double.isFinite(cotangents[lanes.at(row, lane)])) {
                    return false;
                }
            }
            return true;
        }

        void flushLayerGradients() {
            if (used) {
                code.layers().addTo(gradient, layerSums);
                used = false;
            }
        }
    }
}
