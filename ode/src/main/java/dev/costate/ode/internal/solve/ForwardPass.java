package dev.costate.ode.internal.solve;

import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.Simulation;
import dev.costate.ode.Status;
import dev.costate.ode.internal.hybrid.HybridDriver;
import dev.costate.ode.internal.hybrid.event.JumpListener;
import dev.costate.ode.internal.step.EquationInputs;
import dev.costate.ode.internal.step.Integrator;
import dev.costate.ode.internal.step.Ports;
import dev.costate.ode.internal.step.Progress;
import dev.costate.ode.internal.step.Snapshot;
import dev.costate.ode.internal.step.Trajectory;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One thread's workspace for solving blocks of scenarios from start to stop. */
public final class ForwardPass {
    private final ForwardKernels kernels;

    private final Lanes lanes;
    private final double[] scenarioValues;
    private final double[] startTime;
    private final Integrator integrator;
    private final Call initial;
    private final double[] reached;
    private final JumpListener listener;
    final @Nullable HybridDriver hybridDriver;

    @Nullable
    Pacer pacer;

    /** The parameters are read in place, so the caller may change them between blocks. */
    public ForwardPass(ForwardKernels kernels, double[] parameters, JumpListener listener) {
        this.kernels = kernels;
        this.listener = listener;

        lanes = kernels.lanes;
        scenarioValues = lanes.allocate(kernels.model.scenarioValues().size());
        startTime = lanes.allocate(1);
        integrator =
                kernels.compiledMethod.newIntegrator(new EquationInputs(parameters, scenarioValues, lanes.allocate(0)));
        initial = kernels.initial.bind(Bindings.of(Ports.SHARED, parameters)
                .with(Ports.FIXED, scenarioValues)
                .with(Ports.TIME, startTime)
                .with(Ports.RESULTS, integrator.state()));
        reached = new double[lanes.count()];
        hybridDriver = kernels.hybrid == null
                ? null
                : new HybridDriver(kernels.hybrid, integrator, parameters, scenarioValues, listener);
    }

    public Integrator integrator() {
        return integrator;
    }

    public double[] scenarioValues() {
        return scenarioValues;
    }

    public double[] startTime() {
        return startTime;
    }

    /** Reasons to doubt a lane's run so far. */
    public List<String> warnings(int lane) {
        return hybridDriver == null ? List.of() : hybridDriver.context(lane).warnings();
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
            integrator
                    .progress(lane)
                    .reset(
                            simulation.solver(),
                            reached[lane],
                            simulation.span().stop(simulation.scenarios(), firstRun + lane));
        }
        int active = Lanes.first(count);
        initial.prepare(active);
        initial.run(active);

        integrator.start(simulation.solver(), kernels.model.stateNames(), active);

        if (hybridDriver != null) {
            hybridDriver.start(firstRun, count, simulation.seed());
        }
        integrator.settle();
    }

    /**
     * Attempts a step in every running lane, and returns the lanes in which it was accepted.
     *
     * @param trajectories by lane, where to append the steps' interpolants; null if they are not needed
     */
    public int advance(Trajectory @Nullable [] trajectories) {
        return conclude(integrator.attempt(), trajectories);
    }

    /** Commits the integrator's attempt, and handles the crossings and ticks that it reached. */
    int conclude(int accepted, Trajectory @Nullable [] trajectories) {
        if (trajectories != null || (hybridDriver != null && hybridDriver.needsInterpolants())) {
            integrator.interpolants();
        }
        listener.stepping(accepted);
        if (hybridDriver != null) {
            hybridDriver.beforeStep();
        }
        integrator.commit();
        if (pacer != null) {
            keepPace(pacer);
        }
        if (hybridDriver != null) {
            hybridDriver.afterStep(accepted);
        }
        if (pacer != null && pacer.isStopped()) {
            stopOnRequest();
        }
        integrator.settle();
        if (trajectories != null) {
            append(accepted, trajectories);
        }
        return accepted;
    }

    private void stopOnRequest() {
        for (int set = integrator.running(); set != 0; set &= set - 1) {
            Progress progress = integrator.progress(Lanes.lowest(set));
            if (progress.status() == Status.OK && progress.time() != progress.stop()) {
                progress.endEarly(Status.STOPPED, "stopped on request at t = " + progress.time());
            }
        }
    }

    private void append(int accepted, Trajectory[] trajectories) {
        for (int set = accepted; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            double time = integrator.progress(lane).time();
            // A crossing at the very start of a step leaves nothing of it.
            if (time != reached[lane]) {
                trajectories[lane].append(lanes, integrator.records(), lane, time);
            }
            reached[lane] = time;
        }
    }

    /** Saves or restores the block between two calls of {@link #advance}. Taken up again, it repeats the same bits. */
    public void exchange(Snapshot snapshot) {
        integrator.exchange(snapshot);
        snapshot.exchange(reached);
        if (hybridDriver != null) {
            hybridDriver.exchange(snapshot);
        }
    }

    private void keepPace(Pacer limiter) {
        double furthest = 0;
        for (int set = integrator.running(); set != 0; set &= set - 1) {
            Progress progress = integrator.progress(Lanes.lowest(set));
            furthest = Math.max(furthest, Math.abs(progress.time() - progress.start()));
        }
        limiter.await(furthest);
    }
}
