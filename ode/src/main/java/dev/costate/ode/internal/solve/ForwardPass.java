package dev.costate.ode.internal.solve;

import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Simulation;
import dev.costate.ode.Status;
import dev.costate.ode.internal.hybrid.Instants;
import dev.costate.ode.internal.hybrid.JumpListener;
import dev.costate.ode.internal.step.Progress;
import dev.costate.ode.internal.step.Snapshot;
import dev.costate.ode.internal.step.Stepper;
import dev.costate.ode.internal.step.Surroundings;
import dev.costate.ode.internal.step.Trajectory;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One thread's workspace for solving blocks of scenarios from start to stop. */
public final class ForwardPass {
    private final ForwardKernels kernels;

    private final Lanes lanes;
    private final double[] scenarioValues;
    private final double[] startTime;
    private final Stepper stepper;
    private final Call initial;
    private final double[] reached;
    private final JumpListener listener;
    final @Nullable Instants instants;

    @Nullable
    Pacer pacer;

    /** The parameters are read in place, so the caller may change them between blocks. */
    public ForwardPass(ForwardKernels kernels, double[] parameters, JumpListener listener) {
        this.kernels = kernels;
        this.listener = listener;

        lanes = kernels.lanes;
        scenarioValues = lanes.allocate(kernels.model.scenarioValues().size());
        startTime = lanes.allocate(1);
        stepper = kernels.scheme.newStepper(new Surroundings(parameters, scenarioValues, lanes.allocate(0)));
        initial = kernels.initial.bind(parameters, scenarioValues, startTime, stepper.state());
        reached = new double[lanes.count()];
        instants = kernels.hybrid == null
                ? null
                : new Instants(kernels.hybrid, stepper, parameters, scenarioValues, listener);
    }

    public Stepper stepper() {
        return stepper;
    }

    public double[] scenarioValues() {
        return scenarioValues;
    }

    public double[] startTime() {
        return startTime;
    }

    /** Puts consecutive scenarios in the first lanes, ready for their first step. */
    public void start(Simulation simulation, int firstRun, int count) {

        List<String> names = kernels.model.scenarioNames();
        for (int lane = 0; lane < count; lane++) {
            for (int row = 0; row < names.size(); row++) {
                scenarioValues[lanes.at(row, lane)] = simulation.scenarios().value(firstRun + lane, names.get(row));
            }
            reached[lane] = simulation.span().start(simulation.scenarios(), firstRun + lane);
            startTime[lanes.at(0, lane)] = reached[lane];
            stepper.progress(lane)
                    .reset(
                            simulation.solver(),
                            reached[lane],
                            simulation.span().stop(simulation.scenarios(), firstRun + lane));
        }
        int active = Lanes.first(count);
        initial.prepare(active);
        initial.run(active);

        stepper.start(simulation.solver(), kernels.model.stateNames(), active);

        if (instants != null) {
            instants.start(firstRun, count, simulation.seed());
        }
        stepper.settle();
    }

    /**
     * Attempts a step in every running lane, and returns the lanes in which it was accepted.
     *
     * @param trajectories by lane, where to append the steps' interpolants; null if they are not needed
     */
    public int advance(Trajectory @Nullable [] trajectories) {
        return conclude(stepper.attempt(), trajectories);
    }

    /** The rest of {@link #advance}, after the stepper's attempt. */
    int conclude(int accepted, Trajectory @Nullable [] trajectories) {
        if (trajectories != null || (instants != null && instants.needsInterpolants())) {
            stepper.interpolants();
        }
        listener.stepping(accepted);
        stepper.commit();
        if (pacer != null) {
            keepPace(pacer);
        }
        if (instants != null) {
            instants.afterStep(accepted);
        }
        for (int set = stepper.running(); pacer != null && pacer.isStopped() && set != 0; set &= set - 1) {
            Progress progress = stepper.progress(Lanes.lowest(set));
            if (progress.status() == Status.OK && progress.time() != progress.stop()) {
                progress.endEarly(Status.STOPPED, "stopped on request at t = " + progress.time());
            }
        }
        stepper.settle();
        for (int set = accepted; set != 0 && trajectories != null; set &= set - 1) {
            int lane = Lanes.lowest(set);
            double time = stepper.progress(lane).time();
            // A crossing at the very start of a step leaves nothing of it.
            if (time != reached[lane]) {
                trajectories[lane].append(lanes, stepper.records(), lane, time);
            }
            reached[lane] = time;
        }
        return accepted;
    }

    /** Saves or restores the block between two calls of {@link #advance}. Taken up again, it repeats the same bits. */
    public void exchange(Snapshot snapshot) {
        stepper.exchange(snapshot);
        snapshot.exchange(reached);
        if (instants != null) {
            instants.exchange(snapshot);
        }
    }

    private void keepPace(Pacer limiter) {
        double furthest = 0;
        for (int set = stepper.running(); set != 0; set &= set - 1) {
            Progress progress = stepper.progress(Lanes.lowest(set));
            furthest = Math.max(furthest, Math.abs(progress.time() - progress.start()));
        }
        limiter.await(furthest);
    }
}
