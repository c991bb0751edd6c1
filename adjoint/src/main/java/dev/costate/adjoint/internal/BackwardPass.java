package dev.costate.adjoint.internal;

import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.Lanes;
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

/** One thread's workspace for carrying costates from the stop of a block's runs back to their start. */
final class BackwardPass {
    /**
     * A backward step spans at most this many forward steps beyond its own. While the costate is still zero it has no error,
     * and would otherwise stride over a brief stretch of cost that the forward pass resolved.
     */
    private static final int FORWARD_STEPS_SPANNED = 3;

    private final BackwardKernels kernels;
    private final Lanes lanes;
    private final ForwardPass forward;

    private final Trajectory[] trajectories;
    private final Playback playback;
    private final double[] methodWeights;

    private final double[] stageWeights;
    private final double[] layerSums;

    private final Call accumulation;
    private final Stepper stepper;
    private final PointPullback.Workspace terminal;
    private final PointPullback.Workspace initial;

    BackwardPass(
            BackwardKernels kernels,
            ForwardPass forward,
            double[] parameters,
            double[] endTime,
            Trajectory[] trajectories) {
        this.kernels = kernels;
        this.forward = forward;

        this.trajectories = trajectories;
        lanes = kernels.lanes;
        playback = new Playback(lanes, trajectories, kernels.recordRows);
        stepper = kernels.scheme.newStepper(new Surroundings(parameters, forward.scenarioValues(), playback.records()) {
            @Override
            public void seek(double[] time, int active) {
                playback.seek(time, active);
            }
        });
        methodWeights = kernels.scheme.quadratureWeights();
        stageWeights = lanes.allocate(methodWeights.length);
        layerSums = kernels.layers.allocateSums();
        accumulation = kernels.layers.bind(layerSums, stageWeights, stepper.byproducts());
        terminal = kernels.terminal
        .new Workspace(
                parameters, forward.scenarioValues(), endTime, forward.stepper().finalState());
        initial = kernels.initial
        .new Workspace(parameters, forward.scenarioValues(), forward.startTime(), stepper.finalState());
    }

    /** Adds the gradients of these lanes' costs into {@code gradient}. It is meaningless if any lane has a {@link #failure}. */
    void run(Solver solver, int active, double[] gradient) {
        start(solver, active, gradient);
        while (stepper.running() != 0) {
            step();
        }
        kernels.layers.addTo(gradient, layerSums);
        for (int set = active; set != 0; set &= set - 1) {
            kernels.pullback.addDirect(gradient, lanes, stepper.finalState(), kernels.states, Lanes.lowest(set));
        }
        initial.evaluate(active, gradient);
    }

    @Nullable
    String failure(int lane) {
        return stepper.progress(lane).status() == Status.FAILED
                ? stepper.progress(lane).message()
                : null;
    }

    /** Its first rows are the derivatives of each lane's cost with respect to its initial state. */
    double[] costates() {
        return stepper.finalState();
    }

    private void start(Solver solver, int active, double[] gradient) {
        terminal.evaluate(active, gradient);
        Arrays.fill(stepper.state(), 0);
        System.arraycopy(terminal.shares, 0, stepper.state(), 0, lanes.at(kernels.states, 0));
        Arrays.fill(layerSums, 0);
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            double stop = forward.stepper().progress(lane).time();
            stepper.progress(lane).reset(solver, stop, forward.startTime()[lanes.at(0, lane)]);
            if (trajectories[lane].steps() > 0) {
                playback.rewindToEnd(lane);
                stepper.progress(lane).propose((stop - playback.boundaryBefore(lane, stop, 1)) / 2);
            }
        }

        stepper.start(solver, List.of(), active);
        stepper.settle();
        for (int set = active; set != 0 && kernels.homogeneous; set &= set - 1) {
            stepper.scaleTolerance(Lanes.lowest(set), smallScale(Lanes.lowest(set)));
        }
    }

    /** The size of the terminal costates if that is below 1. A cost in small units must not slip under the absolute tolerance. */
    private double smallScale(int lane) {
        double largest = 0;
        for (int row = 0; row < kernels.states; row++) {
            largest = Math.max(largest, Math.abs(terminal.shares[lanes.at(row, lane)]));
        }
        return largest > 0 && largest < 1 ? largest : 1;
    }

    private void step() {
        int running = stepper.running();
        for (int set = running; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            Progress progress = stepper.progress(lane);
            progress.limit(playback.boundaryBefore(lane, progress.time(), FORWARD_STEPS_SPANNED));
        }
        int accepted = stepper.attempt();
        if (accepted != 0 && !kernels.pullback.terms.isEmpty()) {
            for (int lane = 0; lane < lanes.count(); lane++) {
                double duration = (accepted & (1 << lane)) == 0 ? 0 : -stepper.stepSize(lane);
                for (int stage = 0; stage < methodWeights.length; stage++) {
                    stageWeights[lanes.at(stage, lane)] = duration * methodWeights[stage];
                }
            }
            stepper.integrate();
            accumulation.run(accepted);
        }
        stepper.commit();
        stepper.settle();
    }
}
