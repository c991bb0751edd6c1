package dev.costate.adjoint.internal;

import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.autodiff.internal.kernel.LayerGradients.Accumulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Status;
import dev.costate.ode.internal.solve.ForwardPass;
import dev.costate.ode.internal.step.Progress;
import dev.costate.ode.internal.step.Stepper;
import dev.costate.ode.internal.step.Surroundings;
import dev.costate.ode.internal.step.Trajectory;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The continuous adjoint: it integrates the costates over each smooth stretch, and has the instants between them undone. */
final class ContinuousSweep implements Sweep {
    /**
     * A backward step spans at most this many forward steps beyond its own. While the costate is still zero it has no
     * error, and would otherwise stride over a brief stretch of cost that the forward pass resolved.
     */
    private static final int FORWARD_STEPS_SPANNED = 3;

    private final BackwardKernels kernels;
    private final Lanes lanes;
    private final Reversal reversal;
    private final ForwardPass forward;
    private final Journal[] journals;
    private final Playback playback;
    private final @Nullable Reconstruction reconstruction;
    private final double[] methodWeights;
    private final double[] stageWeights;
    private final double[] layerSums;
    private final Accumulation accumulation;
    private final Stepper stepper;
    /** By lane, the earliest time that is stored, and the next at which to halt. */
    private final double[] floor;

    private final double[] halt;
    /** By lane, the size of the largest costate that a cost has set. */
    private final double[] scale;
    /** The lanes that have had a first step proposed. */
    private int proposed;

    ContinuousSweep(
            BackwardKernels kernels, Reversal reversal, Journals journals, double[] shared, Trajectory[] trajectories) {
        this.kernels = kernels;
        this.reversal = reversal;
        this.journals = journals.byLane;
        forward = journals.forward;
        lanes = kernels.lanes;
        playback = new Playback(lanes, trajectories, kernels.recordRows);
        stepper = kernels.scheme.newStepper(new Surroundings(shared, forward.scenarioValues(), playback.records()) {
            @Override
            public void seek(double[] time, int active) {
                playback.seek(time, kernels.reconstructs ? 0 : active);
            }
        });
        reconstruction = kernels.reconstructs ? new Reconstruction(kernels.system, lanes, stepper.state()) : null;
        methodWeights = kernels.scheme.quadratureWeights();
        stageWeights = lanes.allocate(methodWeights.length);
        layerSums = kernels.layers.allocateSums();
        accumulation = kernels.layers.bind(layerSums, stageWeights, stepper.byproducts());
        floor = new double[lanes.count()];
        halt = new double[lanes.count()];
        scale = new double[lanes.count()];
    }

    @Override
    public void begin(Solver solver, int active) {
        Arrays.fill(stepper.state(), 0);
        System.arraycopy(reversal.costates, 0, stepper.state(), 0, lanes.at(kernels.states, 0));
        if (reconstruction != null) {
            reconstruction.begin(solver, forward.stepper().finalState());
        }
        Arrays.fill(layerSums, 0);
        Arrays.fill(scale, 0);
        proposed = 0;
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            stepper.progress(lane)
                    .reset(solver, forward.stepper().progress(lane).time(), forward.startTime()[lanes.at(0, lane)]);
        }
        stepper.start(solver, List.of(), active);
        for (int set = active; set != 0; set &= set - 1) {
            rescale(Lanes.lowest(set));
        }
    }

    @Override
    public void cover(int active) {
        int sound = 0;
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            Progress progress = stepper.progress(lane);
            sound |= progress.status() == Status.OK ? 1 << lane : 0;
            floor[lane] = kernels.reconstructs ? progress.stop() : playback.earliest(lane, progress.time());
        }
        stepper.resume(sound);
        cross(sound);
        while (stepper.running() != 0) {
            step();
        }
    }

    @Override
    public void finish(int active, double[] gradient) {
        kernels.layers.addTo(gradient, layerSums);
        System.arraycopy(stepper.finalState(), 0, reversal.costates, 0, lanes.at(kernels.states, 0));
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            kernels.pullback.addDirect(gradient, lanes, stepper.finalState(), kernels.firstDirectRow, lane);
            if (stepper.progress(lane).status() == Status.FAILED) {
                reversal.fail(
                        lane, stepper.progress(lane).message() + (kernels.reconstructs ? Reconstruction.ADVICE : ""));
            }
        }
    }

    @Override
    public @Nullable String warning(int lane) {
        return reconstruction == null ? null : reconstruction.warning(lane);
    }

    private void step() {
        int accepted = stepper.attempt();
        if (accepted != 0 && !kernels.pullback.terms.isEmpty()) {
            for (int lane = 0; lane < lanes.count(); lane++) {
                double duration = (accepted & (1 << lane)) == 0 ? 0 : -stepper.stepSize(lane);
                for (int stage = 0; stage < methodWeights.length; stage++) {
                    stageWeights[lanes.at(stage, lane)] = duration * methodWeights[stage];
                }
            }
            stepper.integrate();
            accumulation.run();
        }
        stepper.commit();
        int arrived = 0;
        for (int set = accepted; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            Progress progress = stepper.progress(lane);
            arrived |= progress.time() == halt[lane] && progress.status() == Status.OK ? 1 << lane : 0;
            limit(lane);
        }
        if (arrived != 0) {
            cross(arrived);
        }
        stepper.settle();
    }

    private void limit(int lane) {
        stepper.progress(lane)
                .limit(
                        kernels.reconstructs
                                ? halt[lane]
                                : playback.boundaryBefore(lane, FORWARD_STEPS_SPANNED, halt[lane]));
    }

    /** Undoes what happened at these lanes' times, and readies each for its next smooth stretch. */
    private void cross(int arrived) {
        copyCostates(stepper.state(), reversal.costates, arrived);
        for (int pending = pending(arrived); pending != 0; pending = pending(pending)) {
            reversal.undo(pending);
        }
        copyCostates(reversal.costates, stepper.state(), arrived);
        for (int set = arrived; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            Progress progress = stepper.progress(lane);
            halt[lane] = journals[lane].isEmpty() ? floor[lane] : journals[lane].get(Journal.TIME);
            rescale(lane);
            progress.renewBudget();
            if (progress.time() == floor[lane]) {
                stepper.end(lane, Status.OK, "");
            } else if (!kernels.reconstructs) {
                playback.confine(lane, halt[lane], progress.time());
                if ((proposed & (1 << lane)) == 0) {
                    progress.propose((progress.time() - playback.boundaryBefore(lane, 1, halt[lane])) / 2);
                    proposed |= 1 << lane;
                }
            }
            limit(lane);
        }
        stepper.restart(arrived);
    }

    /** Passes the entries that only mark a place, and returns the lanes that have a jump at their time. */
    private int pending(int candidates) {
        int pending = 0;
        for (int set = candidates; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            Journal journal = journals[lane];
            for (;
                    !journal.isEmpty()
                            && journal.get(Journal.TIME)
                                    == stepper.progress(lane).time();
                    journal.pop()) {
                if (journal.code() >= 0) {
                    pending |= 1 << lane;
                    break;
                }
                if (journal.code() == Journal.KINK) {
                    stepper.progress(lane).rewind(journal.get(Journal.FIRST));
                } else if (reconstruction != null) {
                    reconstruction.meet(lane, journal);
                }
            }
        }
        return pending;
    }

    private void copyCostates(double[] from, double[] to, int chosen) {
        for (int set = chosen; set != 0; set &= set - 1) {
            for (int at = lanes.at(0, Lanes.lowest(set)); at < lanes.at(kernels.states, 0); at += lanes.count()) {
                to[at] = from[at];
            }
        }
    }

    /** A cost in small units must not slip under the absolute tolerance, so that shrinks with costates below 1. */
    private void rescale(int lane) {
        double largest = scale[lane];
        for (int row = 0; kernels.homogeneous && row < kernels.states; row++) {
            largest = Math.max(largest, Math.min(1, Math.abs(reversal.costates[lanes.at(row, lane)])));
        }
        if (largest > scale[lane]) {
            stepper.scaleTolerance(
                    lane, kernels.states, kernels.firstDirectRow, scale[lane] == 0 ? largest : largest / scale[lane]);
            scale[lane] = largest;
        }
    }
}
