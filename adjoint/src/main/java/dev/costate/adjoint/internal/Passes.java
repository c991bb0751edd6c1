package dev.costate.adjoint.internal;

import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Method;
import dev.costate.ode.Simulation;
import dev.costate.ode.internal.solve.Blocks;
import dev.costate.ode.internal.solve.Shares;
import dev.costate.ode.internal.solve.Team;
import java.util.Arrays;
import java.util.function.Consumer;

/** Runs one {@link Problem} over all scenarios. It shares out the blocks, and adds their results in block order. */
final class Passes {
    /** Blocks' gradients wait in a buffer of about this many numbers until they can be added in order. */
    private static final int BUFFERED_VALUES = 1 << 20;

    final Code code;
    /** The caller fills it: the parameters, and then the system's further shared values. */
    final double[] shared;

    private final int states;
    private final double[][] blockGradients;
    private final Team<BlockWorker> team;

    private final RemotePasses remote;

    Passes(Problem.Recipe recipe, Simulation simulation, Settings settings, Method method) {
        this(
                new Code(
                        recipe.make(),
                        settings,
                        method,
                        new Blocks(simulation.scenarios().size()).lanes(),
                        simulation.kernelMode()),
                simulation,
                new RemotePasses(recipe, simulation, settings, method));
    }

    Passes(Code code, Simulation simulation, RemotePasses remote) {
        this.code = code;
        this.remote = remote;
        Problem problem = code.problem;
        Blocks blocks = new Blocks(simulation.scenarios().size());
        int threads = simulation.threads();
        int parameters = problem.system().model.layout().size();

        states = simulation.model().stateNames().size();
        shared = new double[Lanes.rows(problem.system().shared)];
        blockGradients = new double
                [Math.max(
                        threads, Math.min(blocks.count(), Math.max(4 * threads, BUFFERED_VALUES / (parameters + 16))))]
                [parameters];
        long bytesPerRun = Math.min(
                Integer.MAX_VALUE,
                Runtime.getRuntime().maxMemory() / (3L * Math.min(threads, blocks.count()) * blocks.size(0)));
        team = new Team<>(threads, () -> new BlockWorker(code, shared, bytesPerRun));
    }

    Outcome solve(Simulation simulation) {
        Blocks blocks = new Blocks(simulation.scenarios().size());
        Outcome outcome = new Outcome(blocks.runs(), code.problem.results().size(), states);
        if (simulation.cluster().isPresent()) {
            Shares.run(simulation, remote, shared, false, (reply, first) -> outcome.include(reply.outcome(), first));
            return outcome;
        }
        team.run(
                0,
                blocks.count(),
                (worker, block) ->
                        worker.solve(simulation, blocks.firstRun(block), blocks.size(block), false, outcome));
        return outcome;
    }

    /** Hands over the sum of the gradients of each block's surviving runs, in order. */
    Outcome differentiate(Simulation simulation, Consumer<double[]> gradients) {
        Blocks blocks = new Blocks(simulation.scenarios().size());
        Outcome outcome = new Outcome(blocks.runs(), 1, states);
        if (simulation.cluster().isPresent()) {
            Shares.run(simulation, remote, shared, true, (reply, first) -> {
                outcome.include(reply.outcome(), first);
                reply.gradients().forEach(gradients);
            });
            return outcome;
        }
        for (int first = 0; first < blocks.count(); first += blockGradients.length) {
            int count = Math.min(blockGradients.length, blocks.count() - first);
            team.run(
                    first, first + count, (worker, block) -> differentiate(simulation, worker, blocks, block, outcome));
            for (int block = 0; block < count; block++) {
                gradients.accept(blockGradients[block]);
            }
        }
        return outcome;
    }

    /** A failed backward pass spoils the block's sums, so a block that drops such runs starts again without them. */
    private void differentiate(Simulation simulation, BlockWorker worker, Blocks blocks, int block, Outcome outcome) {
        double[] gradient = blockGradients[block % blockGradients.length];
        boolean drops = code.settings.dropsFailedRuns();
        int excluded = 0;
        int failed;
        do {
            Arrays.fill(gradient, 0);
            int active =
                    worker.solve(simulation, blocks.firstRun(block), blocks.size(block), true, outcome) & ~excluded;
            boolean doomed = !drops && !outcome.forwardFailures.isEmpty();
            failed =
                    active == 0 || doomed ? 0 : worker.differentiate(blocks.firstRun(block), active, gradient, outcome);
            excluded |= failed;
        } while (drops && failed != 0);
    }
}
