package dev.costate.ode.internal.solve;

import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Method;
import dev.costate.ode.Parameters;
import dev.costate.ode.Run;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.internal.hybrid.JumpListener;
import dev.costate.ode.internal.hybrid.SmoothSystem;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.Heap;
import dev.costate.ode.internal.step.Trajectory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Simulates every scenario of a {@link Simulation}. */
public final class Ensemble {
    /** What a run holds beside its saved points. */
    private static final int BYTES_PER_RUN = 1024;

    private final Simulation simulation;
    private final ForwardKernels kernels;
    private final Signals signals;
    private final Blocks blocks;
    private final IntFunction<double[]> saveTimes;
    private final SolvedRun[] runs;

    private Ensemble(
            Simulation simulation, ForwardKernels kernels, double[] parameters, IntFunction<double[]> saveTimes) {
        this.saveTimes = saveTimes;
        this.simulation = simulation;
        this.kernels = kernels;
        blocks = new Blocks(simulation.scenarios().size());
        signals = new Signals(kernels, parameters);
        long points = IntStream.range(0, blocks.runs())
                .mapToLong(run -> saveTimes.apply(run).length)
                .sum();
        Heap.require(
                (double) BYTES_PER_RUN * blocks.runs() + Double.BYTES * (1.0 + signals.states()) * points,
                points + " saved points in " + blocks.runs() + (blocks.runs() == 1 ? " run" : " runs"));
        runs = new SolvedRun[blocks.runs()];
    }

    /** For each run, the times that its simulation's saving wants. Runs over the same span share one array. */
    public static IntFunction<double[]> saveTimes(Simulation simulation) {
        Scenarios scenarios = simulation.scenarios();
        Map<List<Double>, double[]> bySpan = new HashMap<>();
        double[][] times = new double[scenarios.size()][];
        Arrays.setAll(
                times,
                run -> bySpan.computeIfAbsent(
                        List.of(
                                simulation.span().start(scenarios, run),
                                simulation.span().stop(scenarios, run)),
                        span -> simulation.saving().times(span.get(0), span.get(1))));
        return run -> times[run];
    }

    public static List<Run> simulate(Simulation simulation, Parameters parameters, Supplier<@Nullable Pacer> pacers) {
        Definition model = Definition.of(simulation.model());
        ForwardKernels kernels = kernels(simulation, "the model itself", () -> SmoothSystem.of(model));
        double[] values = model.layout().valuesOf(parameters);
        if (simulation.cluster().isEmpty()) {
            return List.copyOf(simulate(simulation, kernels, values, saveTimes(simulation), pacers));
        }
        Signals signals = new Signals(kernels, values);
        List<Run> runs = new ArrayList<>();
        Simulation template = Shares.template(simulation);
        Shares.<SolvedRun.Stored[]>run(
                simulation,
                share -> share.of(template).run(Parameters.of(template.model(), share.shared())).stream()
                        .map(run -> ((SolvedRun) run).stored)
                        .toArray(SolvedRun.Stored[]::new),
                values,
                false,
                (reply, first) -> Arrays.stream(reply).forEach(stored -> runs.add(new SolvedRun(signals, stored))));
        return List.copyOf(runs);
    }

    /** Solves a system that is made from the simulation's model. Systems with equal keys are compiled once. */
    public static List<SolvedRun> simulate(
            Simulation simulation,
            Object key,
            Supplier<SmoothSystem> system,
            double[] shared,
            IntFunction<double[]> saveTimes) {
        return simulate(simulation, kernels(simulation, key, system), shared, saveTimes, () -> null);
    }

    private static ForwardKernels kernels(Simulation simulation, Object key, Supplier<SmoothSystem> system) {
        Method method = simulation.solver().method();
        Lanes lanes = new Blocks(simulation.scenarios().size()).lanes();
        return Definition.of(simulation.model())
                .compiled(
                        List.of(key, method, lanes, simulation.kernelMode()),
                        ForwardKernels.class,
                        () -> new ForwardKernels(system.get(), List.of(), method, lanes, simulation.kernelMode()));
    }

    private static List<SolvedRun> simulate(
            Simulation simulation,
            ForwardKernels kernels,
            double[] shared,
            IntFunction<double[]> saveTimes,
            Supplier<@Nullable Pacer> pacers) {
        Ensemble ensemble = new Ensemble(simulation, kernels, shared, saveTimes);
        new Team<>(simulation.threads(), () -> new ForwardPass(kernels, shared, JumpListener.NONE))
                .run(0, ensemble.blocks.count(), (pass, block) -> {
                    pass.pacer = pacers.get();
                    ensemble.solve(pass, block);
                });
        return List.of(ensemble.runs);
    }

    private void solve(ForwardPass pass, int block) {
        int first = blocks.firstRun(block);
        if (pass.instants != null) {
            pass.instants.keepEvents();
        }
        pass.start(simulation, first, blocks.size(block));
        Recorder[] recorders = new Recorder[blocks.size(block)];
        Trajectory[] trajectories = new Trajectory[recorders.length];

        for (int lane = 0; lane < recorders.length; lane++) {
            trajectories[lane] = kernels.scheme.newTrajectory();
            recorders[lane] = new Recorder(
                    kernels, pass, lane, simulation.saving(), saveTimes.apply(first + lane), trajectories[lane]);
        }
        while (pass.stepper().running() != 0) {
            int accepted = pass.stepper().attempt();
            boolean interpolates = false;
            for (int set = accepted; set != 0 && !interpolates; set &= set - 1) {
                interpolates = recorders[Lanes.lowest(set)].needsInterpolant();
            }
            for (int set = pass.conclude(accepted, interpolates ? trajectories : null); set != 0; set &= set - 1) {
                recorders[Lanes.lowest(set)].recordStep();
            }
        }
        for (int lane = 0; lane < recorders.length; lane++) {
            runs[first + lane] = recorders[lane].finish(signals);
        }
    }
}
