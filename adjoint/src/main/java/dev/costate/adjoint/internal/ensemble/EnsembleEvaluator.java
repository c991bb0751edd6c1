package dev.costate.adjoint.internal.ensemble;

import dev.costate.adjoint.internal.problem.GradientOptions;
import dev.costate.adjoint.internal.problem.MayerProblem;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.Method;
import dev.costate.ode.Simulation;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import dev.costate.ode.internal.solve.ClusterTasks;
import dev.costate.ode.internal.solve.ScenarioBlocks;
import dev.costate.ode.internal.solve.WorkerPool;
import java.util.Arrays;
import java.util.function.Consumer;

/** Runs one problem over all scenarios. It shares out the blocks, and hands on their gradients in block order. */
public final class EnsembleEvaluator {
    /** Blocks' gradients wait in a buffer of about this many numbers until they can be added in order. */
    private static final int BUFFERED_VALUES = 1 << 20;

    /** What an array takes beyond its elements, counted generously in numbers. */
    private static final int ARRAY_OVERHEAD = 16;

    public final CompiledProblem compiled;

    /** The caller fills it: the parameters, and then the system's further shared values. */
    public final double[] shared;

    private final int states;
    private final double[][] blockGradients;
    private final WorkerPool<BlockEvaluator> workers;
    private final RemoteEvaluator remote;

    /** The forward pass steps by the given method. */
    public EnsembleEvaluator(
            MayerProblem.Factory problem, Simulation simulation, GradientOptions options, Method method) {
        this(
                new CompiledProblem(problem.create(), options, method, simulation),
                simulation,
                new RemoteEvaluator(problem, simulation, options, method));
    }

    EnsembleEvaluator(CompiledProblem compiled, Simulation simulation, RemoteEvaluator remote) {
        this.compiled = compiled;
        this.remote = remote;
        SmoothSystem system = compiled.problem.system();
        ScenarioBlocks blocks = new ScenarioBlocks(simulation.scenarios().size());
        int threads = simulation.threads();
        int parameters = system.model.layout().size();

        states = simulation.model().stateNames().size();
        shared = new double[Lanes.rows(system.shared)];
        blockGradients = new double[bufferedBlocks(blocks, threads, parameters)][parameters];
        long bytesPerRun = bytesPerRun(blocks, threads);
        workers = new WorkerPool<>(threads, () -> new BlockEvaluator(compiled, shared, bytesPerRun));
    }

    /** As many blocks as fit the buffer, but several for each thread, so that few threads wait at the end of a round. */
    private static int bufferedBlocks(ScenarioBlocks blocks, int threads, int parameters) {
        int wanted = Math.max(4 * threads, BUFFERED_VALUES / (parameters + ARRAY_OVERHEAD));
        return Math.max(threads, Math.min(blocks.count(), wanted));
    }

    /** The records of the runs in flight may take a third of the heap between them. */
    private static long bytesPerRun(ScenarioBlocks blocks, int threads) {
        long runsInFlight = (long) Math.min(threads, blocks.count()) * blocks.size(0);
        return Math.min(Integer.MAX_VALUE, Runtime.getRuntime().maxMemory() / (3 * runsInFlight));
    }

    /** Runs the forward pass alone. */
    public EnsembleResults solve(Simulation simulation) {
        ScenarioBlocks blocks = new ScenarioBlocks(simulation.scenarios().size());
        var results =
                new EnsembleResults(blocks.runs(), compiled.problem.results().size(), states);
        if (simulation.cluster().isPresent()) {
            ClusterTasks.run(
                    simulation, remote, shared, false, (reply, first) -> results.include(reply.results(), first));
            return results;
        }
        workers.run(
                0,
                blocks.count(),
                (worker, block) ->
                        worker.solve(simulation, blocks.firstRun(block), blocks.size(block), false, results));
        return results;
    }

    /** Runs both passes, and hands over for each block in order the sum of the gradients of its surviving runs. */
    public EnsembleResults differentiate(Simulation simulation, Consumer<double[]> gradients) {
        ScenarioBlocks blocks = new ScenarioBlocks(simulation.scenarios().size());
        var results = new EnsembleResults(blocks.runs(), 1, states);
        if (simulation.cluster().isPresent()) {
            ClusterTasks.run(simulation, remote, shared, true, (reply, first) -> {
                results.include(reply.results(), first);
                reply.gradients().forEach(gradients);
            });
            return results;
        }
        for (int first = 0; first < blocks.count(); first += blockGradients.length) {
            int count = Math.min(blockGradients.length, blocks.count() - first);
            workers.run(
                    first,
                    first + count,
                    (worker, block) -> differentiateBlock(simulation, worker, blocks, block, results));
            for (int block = 0; block < count; block++) {
                gradients.accept(blockGradients[block]);
            }
        }
        return results;
    }

    /** A failed backward pass spoils the block's sums, so a block that drops such runs starts again without them. */
    private void differentiateBlock(
            Simulation simulation, BlockEvaluator worker, ScenarioBlocks blocks, int block, EnsembleResults results) {
        double[] gradient = blockGradients[block % blockGradients.length];
        boolean dropsFailedRuns = compiled.options.dropsFailedRuns();
        int firstRun = blocks.firstRun(block);
        int excluded = 0;
        int failed;
        do {
            Arrays.fill(gradient, 0);
            int active = worker.solve(simulation, firstRun, blocks.size(block), true, results) & ~excluded;
            boolean evaluationFails = !dropsFailedRuns && !results.forwardFailures.isEmpty();
            if (active == 0 || evaluationFails) {
                return;
            }
            failed = worker.differentiate(simulation, firstRun, active, gradient, results);
            excluded |= failed;
        } while (dropsFailedRuns && failed != 0);
    }
}
