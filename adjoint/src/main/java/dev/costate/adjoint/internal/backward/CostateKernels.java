package dev.costate.adjoint.internal.backward;

import static dev.costate.autodiff.Functions.array;
import static dev.costate.autodiff.Functions.constant;

import dev.costate.adjoint.internal.problem.GradientOptions;
import dev.costate.adjoint.internal.problem.MayerProblem;
import dev.costate.adjoint.internal.problem.RootSingularities;
import dev.costate.adjoint.internal.tape.InterpolantWindow;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Expressions;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.gradient.LayerGradients;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.model.StateKind;
import dev.costate.ode.internal.solve.ForwardKernels;
import dev.costate.ode.internal.step.Algorithm;
import dev.costate.ode.internal.step.CompiledMethod;
import dev.costate.ode.internal.step.Equations;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * The compiled equations of the continuous adjoint. With the Hamiltonian H = running cost + costate . rates, they are
 * d(costate)/dt = -dH/dx, from the terminal cost's slope at the stop back to the start. The gradient is the integral of dH/dp.
 *
 * <p>The rows are the costates, under backsolve the system's own rows, then the integrals of the {@linkplain Pullback#direct
 * direct} cotangents, and then one projection for each layer. A layer's gradient has no rows, and is summed from the stages of
 * accepted steps. Its projection integrates one fixed random combination of it, which puts that sum under error control too.
 */
public final class CostateKernels {
    final SmoothSystem system;
    final Lanes lanes;
    final int states;
    final int firstDirectRow;

    /** Whether the states are solved for backward, and not read from the forward steps. */
    final boolean backsolves;

    /** Whether there is no running cost, so that every solution is proportional to the terminal cost's slope. */
    final boolean homogeneous;

    /** The variables through which the equations read the forward steps. Under backsolve they read none. */
    final InterpolantWindow window;

    final Pullback pullback;
    final CompiledMethod compiledMethod;
    final LayerGradients layers;

    /** The quadrature nodes whose weight is not zero, which are the stages of {@link #layers}. */
    final int[] weightedNodes;

    public CostateKernels(MayerProblem problem, ForwardKernels forward, GradientOptions options, KernelMode mode) {
        system = problem.system();
        lanes = forward.lanes;
        states = system.states.size();
        homogeneous = problem.homogeneous();
        backsolves = !options.method().interpolates();
        Definition model = system.model;
        List<Expr> costates = problem.newCostates();
        List<Expr> forwardRates = RootSingularities.flattenedRates(system);
        pullback = new Pullback(system, forwardRates, costates, model.time());

        List<Expr> variables = new ArrayList<>(costates.subList(0, states));
        List<Expr> rates = adjointRates(pullback);
        window = new InterpolantWindow(forward.compiledMethod.newTrajectory(), model.time());
        Map<Expr, Expr> interpolatedStates = new HashMap<>();
        if (backsolves) {
            variables.addAll(system.variables);
            rates.addAll(states, forwardRates);
        } else {
            for (int row = 0; row < states; row++) {
                interpolatedStates.put(system.states.get(row), window.states().get(row));
            }
        }
        firstDirectRow = variables.size();

        List<Expr> backwardRates = Expressions.substitute(rates, interpolatedStates);
        var equations = new Equations(
                system.shared,
                model.scenarioValues(),
                backsolves ? List.of() : window.variables(),
                model.time(),
                variables,
                backwardRates,
                backwardRates.stream().map(StateKind::forRate).toList(),
                Expressions.substitute(pullback.layerFactors, interpolatedStates),
                this::describeRow,
                operation -> model.describe(inTermsOfStates(operation, interpolatedStates)),
                List::of);
        compiledMethod =
                Algorithm.of(options.backwardSolver().method()).forCostates().compile(equations, lanes, mode);
        double[] weights = compiledMethod.quadratureWeights();
        weightedNodes = IntStream.range(0, weights.length)
                .filter(node -> weights[node] != 0)
                .toArray();
        layers = new LayerGradients(
                lanes, mode, pullback.layerTerms, weightedNodes.length, compiledMethod.rates().kernel);
    }

    /** Whether the backward steps run on SIMD code. */
    public boolean isVector() {
        return compiledMethod.isVector();
    }

    /** The rates of the costates, of the direct cotangents' integrals and of the layers' projections. */
    private static List<Expr> adjointRates(Pullback pullback) {
        List<Expr> rates = new ArrayList<>(pullback.states);
        rates.addAll(pullback.direct);
        for (int i = 0; i < pullback.layerFactors.size(); i += 2) {
            Expr left = randomProjection(pullback.layerFactors.get(i));
            // The 1 is the input that a bias multiplies.
            Expr right = randomProjection(pullback.layerFactors.get(i + 1)).plus(1);
            rates.add(left.times(right));
        }
        rates.replaceAll(Expr::negate);
        return rates;
    }

    /** The product with a fixed direction of about unit length, none of whose elements is near zero. */
    private static Expr randomProjection(Expr factor) {
        var random = new SplittableRandom(factor.width());
        List<Expr> direction = new ArrayList<>();
        for (int i = 0; i < factor.width(); i++) {
            int sign = random.nextBoolean() ? 1 : -1;
            direction.add(constant(sign * (0.5 + random.nextDouble()) / Math.sqrt(factor.width())));
        }
        return factor.times(array(direction)).sum();
    }

    /** Puts the states back in place of their interpolants, so that a message can find the operation in the model. */
    private static Expr inTermsOfStates(Expr operation, Map<Expr, Expr> interpolatedStates) {
        Map<Expr, Expr> inverse = new HashMap<>();
        interpolatedStates.forEach((state, value) -> inverse.put(value, state));
        return Expressions.substitute(List.of(operation), inverse).get(0);
    }

    private String describeRow(int row) {
        if (row < states) {
            return "the costate of " + system.describeRow(row);
        }
        if (row < firstDirectRow) {
            return system.describeRow(row - states);
        }
        int firstLayerRow = firstDirectRow + pullback.directIndices.length;
        int index = row < firstLayerRow
                ? pullback.directIndices[row - firstDirectRow]
                : pullback.layerTerms.get(row - firstLayerRow).target();
        return "the gradient for '" + system.model.layout().nameAt(index) + "'";
    }
}
