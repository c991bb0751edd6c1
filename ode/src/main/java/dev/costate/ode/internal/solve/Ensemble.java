package dev.costate.ode.internal.solve;

import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Method;
import dev.costate.ode.Parameters;
import dev.costate.ode.Run;
import dev.costate.ode.Simulation;
import dev.costate.ode.Span;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.Named;
import dev.costate.ode.internal.step.Trajectory;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Simulates every scenario of a {@link Simulation}. */
public final class Ensemble {
    private final Simulation simulation;
    private final ForwardKernels kernels;
    private final Signals signals;
    private final Blocks blocks;
    private final double[][] saveTimes;
    private final Run[] runs;

    private Ensemble(Simulation simulation, double[] parameters) {
        this.simulation = simulation;
        Definition model = Definition.of(simulation.model());
        Method method = simulation.solver().method();
        blocks = new Blocks(simulation.scenarios().size());
        Lanes lanes = blocks.lanes();
        kernels = model.compiled(
                List.of(method, lanes, simulation.kernelMode()),
                ForwardKernels.class,
                () -> new ForwardKernels(model, new Named(Map.of()), method, lanes, simulation.kernelMode()));
        signals = new Signals(model, parameters);
        runs = new Run[blocks.runs()];
        saveTimes = new double[runs.length][];
        Map<Double, double[]> timesByStop = new HashMap<>();
        Span span = simulation.span();
        Arrays.setAll(
                saveTimes,
                run -> timesByStop.computeIfAbsent(
                        span.stop(simulation.scenarios(), run),
                        stop -> simulation.saving().times(span.start(), stop)));
    }

    public static List<Run> simulate(Simulation simulation, Parameters parameters) {
        double[] values = Definition.of(simulation.model()).layout().valuesOf(parameters);
        Ensemble ensemble = new Ensemble(simulation, values);
        new Team<>(simulation.threads(), () -> new ForwardPass(ensemble.kernels, values))
                .run(0, ensemble.blocks.count(), ensemble::solve);
        return List.of(ensemble.runs);
    }

    private void solve(ForwardPass pass, int block) {
        int first = blocks.firstRun(block);
        pass.start(simulation, first, blocks.size(block));
        Recorder[] recorders = new Recorder[blocks.size(block)];
        Trajectory[] trajectories = new Trajectory[recorders.length];
        boolean interpolates = false;
        for (int lane = 0; lane < recorders.length; lane++) {
            trajectories[lane] = kernels.scheme.newTrajectory();
            recorders[lane] =
                    new Recorder(kernels, pass, lane, simulation.saving(), saveTimes[first + lane], trajectories[lane]);
            interpolates |= recorders[lane].interpolates(simulation.span().stop(simulation.scenarios(), first + lane));
        }
        while (pass.stepper().running() != 0) {
            for (int set = pass.advance(interpolates ? trajectories : null); set != 0; set &= set - 1) {
                recorders[Lanes.lowest(set)].recordStep();
            }
        }
        for (int lane = 0; lane < recorders.length; lane++) {
            runs[first + lane] = recorders[lane].finish(signals);
        }
    }
}
