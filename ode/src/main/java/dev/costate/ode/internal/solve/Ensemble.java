package dev.costate.ode.internal.solve;

import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.Method;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameters;
import dev.costate.ode.Run;
import dev.costate.ode.Saving;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Span;
import dev.costate.ode.internal.hybrid.event.JumpListener;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.Heap;
import dev.costate.ode.internal.step.Trajectory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Simulates every scenario of a {@link Simulation}. */
public final class Ensemble {
    /** What a run holds beside its saved points. */
    private static final int BYTES_PER_RUN = 1024;
    /** A guess at the points of a run that keeps its steps. It only sizes the shares of a cluster. */
    private static final int USUAL_POINTS_OF_STEPS = 200;
    /** A guess at the points that any other run keeps beside its saved times. It only sizes the shares of a cluster. */
    private static final int USUAL_POINTS_OF_ENDS = 4;

    private final Simulation simulation;
    private final ForwardKernels kernels;
    private final double[] shared;
    private final Signals signals;
    private final ScenarioBlocks blocks;
    private final List<double[]> saveTimes;

    private Ensemble(Simulation simulation, ForwardKernels kernels, double[] shared, List<double[]> saveTimes) {
        this.simulation = simulation;
        this.kernels = kernels;
        this.shared = shared;
        this.saveTimes = saveTimes;
        blocks = new ScenarioBlocks(simulation.scenarios().size());
        signals = new Signals(kernels, shared);
        long points = savedPoints();
        int runs = blocks.runs();
        Heap.require(
                (double) BYTES_PER_RUN * runs + Double.BYTES * (1.0 + signals.states()) * points,
                points + " saved points in " + runs + (runs == 1 ? " run" : " runs"));
    }

    /** Solves the simulation's own model, on its cluster if it has one. */
    public static List<Run> simulate(Simulation simulation, Parameters parameters, Supplier<@Nullable Pacer> pacers) {
        var ensemble = new Ensemble(
                simulation, modelKernels(simulation), values(simulation, parameters), simulation.saveTimes());
        return List.copyOf(simulation.cluster().isEmpty() ? ensemble.solveHere(pacers) : ensemble.solveOnCluster());
    }

    /** Solves the simulation's own model in this process, and saves each run at its own times. */
    public static List<Run> simulateAt(
            Simulation simulation, Parameters parameters, List<double[]> times, Supplier<@Nullable Pacer> pacers) {
        var ensemble = new Ensemble(
                savingOnlyListedTimes(simulation),
                modelKernels(simulation),
                values(simulation, parameters),
                inOrderReached(simulation, times));
        return List.copyOf(ensemble.solveHere(pacers));
    }

    /**
     * Solves a system that is made from the simulation's model, in this process.
     *
     * @param key systems with equal keys are compiled once
     * @param times each run's own save times, or null for those of the simulation's saving
     */
    public static List<SolvedRun> simulateSystem(
            Simulation simulation,
            Object key,
            Supplier<SmoothSystem> system,
            double[] shared,
            @Nullable List<double[]> times) {
        Simulation saved = times == null ? simulation : savingOnlyListedTimes(simulation);
        List<double[]> saveTimes = times == null ? simulation.saveTimes() : inOrderReached(simulation, times);
        return new Ensemble(saved, kernels(simulation, key, system), shared, saveTimes).solveHere(() -> null);
    }

    private static Simulation savingOnlyListedTimes(Simulation simulation) {
        return simulation.saving(simulation.saving().isDense() ? Saving.at().dense() : Saving.at());
    }

    /** Checks each run's times against its span, and sorts them along it. */
    private static List<double[]> inOrderReached(Simulation simulation, List<double[]> times) {
        Scenarios scenarios = simulation.scenarios();
        if (times.size() != scenarios.size()) {
            throw new ModelException(
                    "there are " + times.size() + " lists of save times for " + scenarios.size() + " scenarios");
        }
        Span span = simulation.span();
        List<double[]> ordered = new ArrayList<>();
        for (int run = 0; run < scenarios.size(); run++) {
            ordered.add(Saving.at(times.get(run)).times(span.start(scenarios, run), span.stop(scenarios, run)));
        }
        return ordered;
    }

    private static double[] values(Simulation simulation, Parameters parameters) {
        return Definition.of(simulation.model()).layout().valuesOf(parameters);
    }

    private static ForwardKernels modelKernels(Simulation simulation) {
        Definition model = Definition.of(simulation.model());
        return kernels(simulation, "the model itself", () -> SmoothSystem.of(model, simulation.solver()));
    }

    private static ForwardKernels kernels(Simulation simulation, Object key, Supplier<SmoothSystem> system) {
        Method method = simulation.solver().method();
        Lanes lanes = new ScenarioBlocks(simulation.scenarios().size()).lanes();
        return Definition.of(simulation.model())
                .compiled(
                        List.of(key, method, simulation.solver().fixedStep() == 0, lanes, simulation.kernelMode()),
                        ForwardKernels.class,
                        () -> new ForwardKernels(system.get(), method, lanes, simulation.kernelMode()));
    }

    private long savedPoints() {
        long points = 0;
        for (double[] times : saveTimes) {
            points += times.length;
        }
        return points;
    }

    private List<SolvedRun> solveOnCluster() {
        Simulation template = ClusterTasks.template(simulation);
        boolean keepsSteps =
                simulation.saving().isDense() || simulation.saving().savesEachStep();
        long points =
                savedPoints() + (long) blocks.runs() * (keepsSteps ? USUAL_POINTS_OF_STEPS : USUAL_POINTS_OF_ENDS);
        List<SolvedRun> runs = new ArrayList<>();
        ClusterTasks.<SolvedRun.Stored[]>run(
                simulation,
                share -> share.of(template).run(Parameters.of(template.model(), share.shared())).stream()
                        .map(run -> ((SolvedRun) run).stored)
                        .toArray(SolvedRun.Stored[]::new),
                shared,
                false,
                points,
                (reply, first) -> Arrays.stream(reply).forEach(stored -> runs.add(new SolvedRun(signals, stored))));
        return runs;
    }

    private List<SolvedRun> solveHere(Supplier<@Nullable Pacer> pacers) {
        SolvedRun[] runs = new SolvedRun[blocks.runs()];
        new WorkerPool<>(simulation.threads(), () -> new ForwardPass(kernels, shared, JumpListener.NONE))
                .run(0, blocks.count(), (pass, block) -> {
                    pass.pacer = pacers.get();
                    solveBlock(pass, block, runs);
                });
        return List.of(runs);
    }

    private void solveBlock(ForwardPass pass, int block, SolvedRun[] runs) {
        int first = blocks.firstRun(block);
        if (pass.hybridDriver != null) {
            pass.hybridDriver.keepEvents();
        }
        pass.start(simulation, first, blocks.size(block));
        Recorder[] recorders = new Recorder[blocks.size(block)];
        Trajectory[] trajectories = new Trajectory[recorders.length];
        for (int lane = 0; lane < recorders.length; lane++) {
            trajectories[lane] = kernels.compiledMethod.newTrajectory();
            recorders[lane] = new Recorder(
                    kernels, pass, lane, simulation.saving(), saveTimes.get(first + lane), trajectories[lane]);
        }
        while (pass.integrator().running() != 0) {
            int accepted = pass.integrator().attempt();
            int advanced = pass.conclude(accepted, anyNeedsInterpolant(recorders, accepted) ? trajectories : null);
            for (int set = advanced; set != 0; set &= set - 1) {
                recorders[Lanes.lowest(set)].recordStep();
            }
        }
        for (int lane = 0; lane < recorders.length; lane++) {
            runs[first + lane] = recorders[lane].finish(signals);
        }
    }

    private static boolean anyNeedsInterpolant(Recorder[] recorders, int lanes) {
        for (int set = lanes; set != 0; set &= set - 1) {
            if (recorders[Lanes.lowest(set)].needsInterpolant()) {
                return true;
            }
        }
        return false;
    }
}
