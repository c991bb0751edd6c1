package dev.costate.adjoint.internal;

import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Simulation;
import dev.costate.ode.Status;
import dev.costate.ode.internal.step.Progress;
import dev.costate.ode.internal.step.Stepper;
import org.jspecify.annotations.Nullable;

/** One thread's workspace for the cost and gradient of one block of scenarios at a time. */
final class BlockWorker {
    private final Code code;
    private final Lanes lanes;
    private final double[] shared;
    private final StoringPass forward;
    private final Stepper stepper;
    private final @Nullable Checkpoints checkpoints;
    private final double[] endTime;
    private final double[] results;
    private final Call total;
    private @Nullable Backward backward;

    private record Backward(Reversal reversal, Sweep sweep) {}

    BlockWorker(Code code, double[] shared, long bytesPerRun) {
        this.code = code;
        this.shared = shared;
        lanes = code.forward.lanes;
        Strategy strategy = code.settings.strategy();
        boolean bounded = strategy.kind() == Strategy.Kind.CHECKPOINTED;
        forward = new StoringPass(code, shared, bounded ? Long.MAX_VALUE : bytesPerRun);
        checkpoints = bounded ? new Checkpoints(forward, strategy.storedSteps()) : null;
        stepper = forward.journals.forward.stepper();
        endTime = lanes.allocate(1);
        results = lanes.allocate(code.problem.results().size() + 1);
        total = code.total.bind(
                shared, forward.journals.forward.scenarioValues(), endTime, stepper.finalState(), results);
    }

    /** Enters the runs' results or failures in the outcome, and returns the lanes that succeeded. */
    int solve(Simulation simulation, int firstRun, int count, boolean forGradient, Outcome outcome) {
        forward.start(simulation, firstRun, count, forGradient && checkpoints == null);
        if (checkpoints != null) {
            checkpoints.begin();
        }
        while (stepper.running() != 0) {
            if (checkpoints != null && forGradient) {
                checkpoints.note();
            }
            forward.advance();
        }
        for (int lane = 0; lane < count; lane++) {
            endTime[lanes.at(0, lane)] = stepper.progress(lane).time();
        }
        total.prepare(Lanes.first(count));
        total.run(Lanes.first(count));
        int succeeded = 0;
        for (int lane = 0; lane < count; lane++) {
            Progress progress = stepper.progress(lane);
            double cost = results[lanes.at(0, lane)];
            if (progress.status() != Status.FAILED && Double.isFinite(cost)) {
                lanes.read(results, lane, outcome.results, (firstRun + lane) * outcome.width, outcome.width);
                outcome.endSlopes[firstRun + lane] =
                        progress.status() == Status.OK ? results[lanes.at(outcome.width, lane)] : 0;
                succeeded |= 1 << lane;
            } else {
                outcome.forwardFailures.put(
                        firstRun + lane,
                        progress.status() == Status.FAILED ? progress.message() : "the terminal cost is " + cost);
            }
        }
        return succeeded;
    }

    /** Follows {@link #solve}, and adds these lanes' gradients into {@code gradient}. That is meaningless if it returns any lane, as failed. */
    int differentiate(int firstRun, int active, double[] gradient, Outcome outcome) {
        if (backward == null) {
            var reversal = new Reversal(code.reversal, forward.journals, shared);
            backward = new Backward(
                    reversal,
                    code.settings.strategy().kind() == Strategy.Kind.DISCRETE
                            ? new DiscreteSweep(reversal, forward.journals)
                            : new ContinuousSweep(
                                    code.backward(), reversal, forward.journals, shared, forward.trajectories));
        }
        Reversal reversal = backward.reversal();
        Sweep sweep = backward.sweep();
        reversal.begin(active, gradient);
        sweep.begin(code.settings.backwardSolver(), active);
        if (checkpoints == null) {
            sweep.cover(active);
        } else {
            checkpoints.replay(sweep, active);
        }
        sweep.finish(active, gradient);
        reversal.finish();
        int failed = 0;
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            String failure = reversal.failure(lane);
            String warning = sweep.warning(lane);
            if (failure != null) {
                outcome.backwardFailures.put(firstRun + lane, failure);
                failed |= 1 << lane;
            } else if (warning != null) {
                outcome.warnings.put(firstRun + lane, warning);
            }
            lanes.read(reversal.costates, lane, outcome.costates, (firstRun + lane) * outcome.states, outcome.states);
        }
        return failed;
    }
}
