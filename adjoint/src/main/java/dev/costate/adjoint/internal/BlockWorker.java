package dev.costate.adjoint.internal;

import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Status;
import dev.costate.ode.internal.solve.ForwardKernels;
import dev.costate.ode.internal.solve.ForwardPass;
import dev.costate.ode.internal.step.Stepper;
import dev.costate.ode.internal.step.Trajectory;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One thread's workspace for the cost and gradient of one block of scenarios at a time. */
final class BlockWorker {

    private final Lanes lanes;
    private final int states;
    private final double[] parameters;
    private final long trajectoryBytes;
    private final ForwardPass forward;
    private final Trajectory[] trajectories;
    private final double[] endTime;
    private final double[] costs;
    private final Call total;
    private @Nullable BackwardPass backward;

    /** The ports of {@code totalKernel} are the model's three and the final values; then a run's cost. */
    BlockWorker(
            int states,
            Lanes lanes,
            ForwardKernels kernels,
            Kernel totalKernel,
            double[] parameters,
            long trajectoryBytes) {

        this.lanes = lanes;
        this.parameters = parameters;
        this.trajectoryBytes = trajectoryBytes;
        this.states = states;
        forward = new ForwardPass(kernels, parameters);
        trajectories = new Trajectory[lanes.count()];
        Arrays.setAll(trajectories, lane -> kernels.scheme.newTrajectory());
        endTime = lanes.allocate(1);
        costs = lanes.allocate(1);
        total = totalKernel.bind(
                parameters, forward.scenarioValues(), endTime, forward.stepper().finalState(), costs);
    }

    /** Enters the runs' costs or failures in the outcome, and returns the lanes that succeeded. */
    int solve(Simulation simulation, int firstRun, int count, boolean keepSteps, Outcome outcome) {
        Stepper stepper = forward.stepper();
        forward.start(simulation, firstRun, count);
        for (Trajectory trajectory : trajectories) {
            trajectory.clear();
        }
        while (stepper.running() != 0) {
            for (int set = forward.advance(keepSteps ? trajectories : null) & stepper.running();
                    set != 0;
                    set &= set - 1) {
                int lane = Lanes.lowest(set);
                if (trajectories[lane].bytes() > trajectoryBytes) {
                    stepper.end(
                            lane,
                            Status.FAILED,
                            "the memory for stored steps ran out after " + trajectories[lane].steps()
                                    + " of them, at t = "
                                    + stepper.progress(lane).time()
                                    + "; loosen the tolerances, or give Java more with -Xmx");
                }
            }
        }
        for (int lane = 0; lane < count; lane++) {
            endTime[lanes.at(0, lane)] = stepper.progress(lane).time();
        }
        total.prepare(Lanes.first(count));
        total.run(Lanes.first(count));
        int succeeded = 0;
        for (int lane = 0; lane < count; lane++) {
            double cost = costs[lanes.at(0, lane)];
            String failure = stepper.progress(lane).status() == Status.FAILED
                    ? stepper.progress(lane).message()
                    : null;
            if (failure == null && Double.isFinite(cost)) {
                outcome.costs[firstRun + lane] = cost;
                succeeded |= 1 << lane;
            } else {
                outcome.forwardFailures.put(
                        firstRun + lane, failure == null ? "the terminal cost is " + cost : failure);
            }
        }
        return succeeded;
    }

    /** Follows {@link #solve}, and adds these lanes' gradients into {@code gradient}. */
    void differentiate(
            BackwardKernels kernels, Solver solver, int firstRun, int active, double[] gradient, Outcome outcome) {
        if (backward == null) {
            backward = new BackwardPass(kernels, forward, parameters, endTime, trajectories);
        }
        backward.run(solver, active, gradient);
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            String failure = backward.failure(lane);
            if (failure != null) {
                outcome.backwardFailures.put(firstRun + lane, failure);
            }
            lanes.read(backward.costates(), lane, outcome.costates, (firstRun + lane) * states, states);
        }
    }
}
