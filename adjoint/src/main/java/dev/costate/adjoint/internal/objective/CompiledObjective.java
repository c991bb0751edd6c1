package dev.costate.adjoint.internal.objective;

import dev.costate.adjoint.Gradient;
import dev.costate.adjoint.internal.ensemble.EnsembleEvaluator;
import dev.costate.adjoint.internal.ensemble.EnsembleResults;
import dev.costate.adjoint.internal.problem.CostTerms;
import dev.costate.adjoint.internal.problem.GradientMethod;
import dev.costate.adjoint.internal.problem.GradientOptions;
import dev.costate.adjoint.internal.problem.MayerProblem;
import dev.costate.adjoint.internal.problem.RootSingularities;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Expressions;
import dev.costate.ode.Parameters;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import dev.costate.ode.Solver;
import dev.costate.ode.internal.hybrid.system.LocationPolicy;
import dev.costate.ode.internal.model.Definition;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An objective's compiled code and workspaces, for one size of block. One thread at a time may use it. */
public final class CompiledObjective {
    private final Definition model;
    private final CostTerms.Source cost;
    private final GradientOptions options;

    /** Whether the cost is the given one's derivative along a direction, so that its gradient is a Hessian product. */
    private final boolean isDirectionalDerivative;

    private final MayerProblem.Factory problem;
    private final EnsembleEvaluator ensemble;
    private final Regulariser regulariser;
    private final List<String> timingWarnings;

    // Each of these compiles code of its own, and so is made only when it is first needed.
    private @Nullable DiscreteAdjointCheck discreteCheck;
    private @Nullable ForwardModeGradient forwardMode;
    private @Nullable ForwardModeGradient oneDirection;
    private @Nullable CompiledObjective directionalDerivative;

    public CompiledObjective(Simulation simulation, CostTerms.Source cost, GradientOptions options) {
        this(simulation, cost, options, false);
    }

    private CompiledObjective(
            Simulation simulation, CostTerms.Source cost, GradientOptions options, boolean isDirectionalDerivative) {
        this.cost = cost;
        this.options = options;
        this.isDirectionalDerivative = isDirectionalDerivative;
        model = Definition.of(simulation.model());
        problem = problemFactory(model, simulation.solver(), cost, options.method(), isDirectionalDerivative);
        ensemble = new EnsembleEvaluator(
                problem, simulation, options, simulation.solver().method());
        timingWarnings = ensemble.compiled.problem.system().timingWarnings();
        regulariser = new Regulariser(ensemble.compiled.problem, ensemble.shared);
    }

    /** This is static so that the factory, which may be sent to a cluster, holds only its arguments. */
    private static MayerProblem.Factory problemFactory(
            Definition model,
            Solver solver,
            CostTerms.Source cost,
            GradientMethod method,
            boolean isDirectionalDerivative) {
        return () -> {
            LocationPolicy locating = LocationPolicy.of(solver);
            if (method == GradientMethod.DISCRETE) {
                locating = locating.forDiscreteSteps();
            }
            if (isDirectionalDerivative) {
                return MayerProblem.of(model, cost.termsFor(model), locating.forSecondDerivatives())
                        .directionalDerivatives(1, List.of());
            }
            return MayerProblem.of(model, cost.termsFor(model), locating);
        };
    }

    public double value(Simulation simulation, Parameters values) {
        load(model.layout().valuesOf(values), 0);
        return totalCost(simulation, ensemble.solve(simulation));
    }

    /** Each run's own cost, or NaN where it fails. */
    public double[] runCosts(Simulation simulation, Parameters values) {
        load(model.layout().valuesOf(values), 0);
        return ensemble.solve(simulation).costs();
    }

    public Gradient gradient(Simulation simulation, Parameters values) {
        model.requireDifferentiable();
        load(model.layout().valuesOf(values), 0);
        double[] gradient = new double[model.layout().size()];
        // Kernels only ever switch to SIMD code, so asking first tells whether the whole evaluation runs on it.
        boolean vectorised = isVector(simulation);
        EnsembleResults results = options.method() == GradientMethod.FORWARD
                ? sumByForwardMode(simulation, gradient)
                : sumByReverseMode(simulation, gradient);

        double total = totalCost(simulation, results);
        for (int i = 0; i < gradient.length; i++) {
            gradient[i] = gradient[i] / results.survivors() + regulariser.slope(i);
            if (!Double.isFinite(gradient[i])) {
                throw new SolveException(
                        "the gradient for '" + model.layout().nameAt(i) + "' is " + gradient[i]
                                + ": the terminal cost, the regulariser, an initial value or a reset has no finite slope there");
            }
        }

        List<String> warnings = results.warnings(simulation.scenarios());
        warnings.addAll(timingWarnings);
        boolean adaptive = simulation.solver().fixedStep() == 0;
        if (options.method() == GradientMethod.DISCRETE && adaptive && !isDirectionalDerivative) {
            warnings.addAll(discreteCheck(simulation).warnings(simulation, values, gradient));
        }
        return new ComputedGradient(
                total, Parameters.of(model, gradient), vectorised, simulation, results, List.copyOf(warnings));
    }

    private boolean isVector(Simulation simulation) {
        if (options.method() == GradientMethod.FORWARD) {
            return forwardMode(simulation).isVector();
        }
        return ensemble.compiled.forwardIsVector() && ensemble.compiled.backwardIsVector();
    }

    /** Adds the surviving runs' gradients into {@code sum}. It falls back on forward mode where a root demands that. */
    private EnsembleResults sumByReverseMode(Simulation simulation, double[] sum) {
        EnsembleResults results = ensemble.differentiate(simulation, block -> {
            for (int i = 0; i < sum.length; i++) {
                sum[i] += block[i];
            }
        });
        boolean evaluationFails = !results.forwardFailures().isEmpty() && !options.dropsFailedRuns();
        if (evaluationFails || isDirectionalDerivative || ensemble.compiled.radicands.isEmpty()) {
            return results;
        }

        // A costate can be infinite at the zero of a root, even where the gradient is not.
        if (results.metSingularity() || parameterMovesStateOffRoot(simulation, results)) {
            Arrays.fill(sum, 0);
            return sumByForwardMode(simulation, sum);
        }
        forgetCostatesAtRoots(results);
        return results;
    }

    private boolean parameterMovesStateOffRoot(Simulation simulation, EnsembleResults results) {
        return results.anyRootContact(RootSingularities.RESTING)
                && !oneDirection(simulation).isFinite(simulation, ensemble.shared, results);
    }

    /** The backward pass took a root's slope as zero, which does not hold for a change in the state that rests on it. */
    private void forgetCostatesAtRoots(EnsembleResults results) {
        List<Expr> underRoots = Expressions.variables(ensemble.compiled.radicands);
        for (int state = 0; state < model.states().size(); state++) {
            if (!underRoots.contains(model.states().get(state))) {
                continue;
            }
            for (int run = 0; run < results.runs; run++) {
                if (results.startsRestingOnRoot(run)) {
                    results.setInitialCostate(run, state, Double.NaN);
                }
            }
        }
    }

    /** Adds the surviving runs' gradients into {@code sum}. */
    private EnsembleResults sumByForwardMode(Simulation simulation, double[] sum) {
        EnsembleResults results = ensemble.solve(simulation);
        results.requireSuccess(simulation.scenarios(), options);
        forwardMode(simulation).differentiate(simulation, ensemble.shared, results, sum);
        return results;
    }

    /** Reverse over forward mode: the adjoint of the forward sensitivities along the direction. */
    public Parameters hessianTimes(Simulation simulation, Parameters values, Parameters direction) {
        CompiledObjective derivative = directionalDerivative(simulation);
        // The tolerances are meant for tangents of about the size of the states, so the direction is scaled to about 1.
        // A power of two does that exactly.
        double[] tangent = model.layout().valuesOf(direction);
        double largest = Arrays.stream(tangent).map(Math::abs).max().orElse(1);
        int exponent = Math.max(Double.MIN_EXPONENT, Math.getExponent(largest));
        derivative.load(timesPowerOfTwo(tangent, -exponent), tangent.length);
        double[] product = derivative.gradient(simulation, values).parameters().toArray();
        return Parameters.of(model, timesPowerOfTwo(product, exponent));
    }

    private static double[] timesPowerOfTwo(double[] values, int exponent) {
        double[] scaled = new double[values.length];
        for (int i = 0; i < values.length; i++) {
            scaled[i] = Math.scalb(values[i], exponent);
        }
        return scaled;
    }

    /** Copies the parameters, or a tangent that follows them, into the shared values. */
    private void load(double[] values, int offset) {
        System.arraycopy(values, 0, ensemble.shared, offset, values.length);
    }

    /** The mean cost of the runs plus the regulariser. It throws if there is no such number. */
    private double totalCost(Simulation simulation, EnsembleResults results) {
        results.requireSuccess(simulation.scenarios(), options);
        double penalty = regulariser.evaluate();
        double total = results.meanCost() + penalty;
        if (!Double.isFinite(total)) {
            throw new SolveException(
                    Double.isFinite(penalty) ? "the cost is " + total : "the regulariser is " + penalty);
        }
        return total;
    }

    private DiscreteAdjointCheck discreteCheck(Simulation simulation) {
        if (discreteCheck == null) {
            discreteCheck = new DiscreteAdjointCheck(new CompiledObjective(simulation, cost, options.interpolating()));
        }
        return discreteCheck;
    }

    private ForwardModeGradient forwardMode(Simulation simulation) {
        if (forwardMode == null) {
            forwardMode =
                    new ForwardModeGradient(problem, simulation, options, ForwardModeGradient.MOST_INPUTS_IN_A_PASS);
        }
        return forwardMode;
    }

    private ForwardModeGradient oneDirection(Simulation simulation) {
        if (oneDirection == null) {
            oneDirection = new ForwardModeGradient(problem, simulation, options, 1);
        }
        return oneDirection;
    }

    private CompiledObjective directionalDerivative(Simulation simulation) {
        if (directionalDerivative == null) {
            GradientMethod method = options.method();
            boolean suitsHessians = method != GradientMethod.FORWARD && method != GradientMethod.BACKSOLVE;
            directionalDerivative =
                    new CompiledObjective(simulation, cost, suitsHessians ? options : options.interpolating(), true);
        }
        return directionalDerivative;
    }
}
