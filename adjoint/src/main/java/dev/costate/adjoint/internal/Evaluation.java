package dev.costate.adjoint.internal;

import static dev.costate.autodiff.Functions.variable;

import dev.costate.adjoint.Gradient;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Parameters;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import dev.costate.ode.Solver;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.Named;
import dev.costate.ode.internal.solve.Blocks;
import dev.costate.ode.internal.solve.ForwardKernels;
import dev.costate.ode.internal.solve.Team;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An objective's compiled code and workspaces. It shares out blocks of scenarios, and adds their results in block order. */
public final class Evaluation {
    /** Blocks' gradients wait in a buffer of about this many numbers until they can be added in order. */
    private static final int BUFFERED_VALUES = 1 << 20;

    private final KernelMode mode;
    private final Definition model;
    private final CostTerms cost;
    private final Solver backwardSolver;
    private final boolean dropsFailedRuns;
    private final Lanes lanes;
    private final double[] parameters;
    private final double[][] blockGradients;
    private final ForwardKernels forward;
    private final Regulariser regulariser;
    private final Team<BlockWorker> team;
    private @Nullable BackwardKernels backward;

    public Evaluation(Simulation simulation, CostTerms cost, Solver backwardSolver, boolean dropsFailedRuns) {
        mode = simulation.kernelMode();
        this.cost = cost;
        this.backwardSolver = backwardSolver;
        this.dropsFailedRuns = dropsFailedRuns;
        model = Definition.of(simulation.model());
        Blocks blocks = new Blocks(simulation.scenarios().size());
        lanes = blocks.lanes();
        int threads = simulation.threads();
        parameters = new double[model.layout().size()];
        blockGradients =
                new double[Math.min(blocks.count(), Math.max(4 * threads, BUFFERED_VALUES / (parameters.length + 16)))]
                        [parameters.length];
        regulariser = new Regulariser(model.layout(), cost.regulariser(), parameters);

        Named integrands =
                new Named(cost.integrates() ? Map.of("the running cost's integral", cost.running()) : Map.of());
        forward = new ForwardKernels(model, integrands, simulation.solver().method(), lanes, simulation.kernelMode());
        Expr integral = variable("integral");
        List<Expr> finalValues = new ArrayList<>(model.states());
        finalValues.add(integral);
        Kernel total = model.kernel(lanes)
                .input(finalValues)
                .output(cost.integrates() ? integral.plus(cost.terminal()) : cost.terminal())
                .compile(KernelMode.SCALAR);
        long trajectoryBytes = Math.min(
                Integer.MAX_VALUE,
                Runtime.getRuntime().maxMemory() / (3L * Math.min(threads, blocks.count()) * blocks.size(0)));
        team = new Team<>(
                threads,
                () -> new BlockWorker(model.states().size(), lanes, forward, total, parameters, trajectoryBytes));
    }

    public double value(Simulation simulation, Parameters values) {
        return finish(simulation, solve(simulation, values));
    }

    /** Each run's own cost, or NaN where it fails. */
    public double[] runCosts(Simulation simulation, Parameters values) {
        Outcome outcome = solve(simulation, values);
        outcome.forwardFailures.keySet().forEach(run -> outcome.costs[run] = Double.NaN);
        return outcome.costs;
    }

    private Outcome solve(Simulation simulation, Parameters values) {
        Blocks blocks = new Blocks(simulation.scenarios().size());
        Outcome outcome = begin(blocks, values, 0);
        team.run(
                0,
                blocks.count(),
                (worker, block) ->
                        worker.solve(simulation, blocks.firstRun(block), blocks.size(block), false, outcome));
        return outcome;
    }

    public Gradient gradient(Simulation simulation, Parameters values) {
        Blocks blocks = new Blocks(simulation.scenarios().size());
        if (backward == null) {
            backward = new BackwardKernels(model, cost, forward, backwardSolver.method(), lanes, mode);
        }
        BackwardKernels kernels = backward;
        boolean vectorised = forward.scheme.isVector() && kernels.scheme.isVector();
        Outcome outcome = begin(blocks, values, model.states().size());
        double[] gradient = new double[parameters.length];
        for (int first = 0; first < blocks.count(); first += blockGradients.length) {
            int count = Math.min(blockGradients.length, blocks.count() - first);
            team.run(
                    first,
                    first + count,
                    (worker, block) -> differentiate(simulation, worker, kernels, block, outcome));
            for (int block = 0; block < count; block++) {
                for (int i = 0; i < gradient.length; i++) {
                    gradient[i] += blockGradients[block][i];
                }
            }
        }
        double total = finish(simulation, outcome);
        int survivors = outcome.survivors();
        for (int i = 0; i < gradient.length; i++) {
            gradient[i] = gradient[i] / survivors + regulariser.slope(i);
            if (!Double.isFinite(gradient[i])) {
                throw new SolveException("the gradient for '" + model.layout().nameAt(i) + "' is " + gradient[i]
                        + ": the terminal cost, the regulariser or an initial value has no finite slope there");
            }
        }
        return new ComputedGradient(total, Parameters.of(model, gradient), vectorised, model.stateNames(), outcome);
    }

    private void differentiate(
            Simulation simulation, BlockWorker worker, BackwardKernels kernels, int block, Outcome outcome) {
        Blocks blocks = new Blocks(simulation.scenarios().size());
        double[] gradient = blockGradients[block % blockGradients.length];
        Arrays.fill(gradient, 0);
        int succeeded = worker.solve(simulation, blocks.firstRun(block), blocks.size(block), true, outcome);
        boolean doomed = !dropsFailedRuns && !outcome.forwardFailures.isEmpty();
        if (succeeded != 0 && !doomed) {
            worker.differentiate(kernels, backwardSolver, blocks.firstRun(block), succeeded, gradient, outcome);
        }
    }

    private Outcome begin(Blocks blocks, Parameters values, int costates) {
        System.arraycopy(model.layout().valuesOf(values), 0, parameters, 0, parameters.length);
        return new Outcome(blocks.runs(), costates);
    }

    private double finish(Simulation simulation, Outcome outcome) {
        outcome.requireSuccess(simulation.scenarios(), dropsFailedRuns);
        double penalty = regulariser.evaluate();
        double total = outcome.meanCost() + penalty;
        if (!Double.isFinite(total)) {
            throw new SolveException(
                    Double.isFinite(penalty) ? "the cost is " + total : "the regulariser is " + penalty);
        }
        return total;
    }
}
