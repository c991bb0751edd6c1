package dev.costate.adjoint.internal;

import static dev.costate.autodiff.Functions.array;
import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.autodiff.internal.kernel.LayerGradients;
import dev.costate.ode.internal.hybrid.SmoothSystem;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.solve.ForwardKernels;
import dev.costate.ode.internal.step.Algorithm;
import dev.costate.ode.internal.step.Equations;
import dev.costate.ode.internal.step.Scheme;
import dev.costate.ode.internal.step.Trajectory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * The code of the backward pass. With H = running cost + costate . rates, it integrates d(costate)/dt = -dH/dx from the
 * terminal cost's slope at the stop back to the start, and the gradient is the integral of dH/dp.
 *
 * <p>The equations are the costates, under backsolve the system's own rows, then the integrals of the direct parameter shares, then one probe for each layer.
 * Layers' gradients are not equations; they are summed from the stages of accepted steps with the method's own weights. A
 * probe integrates one fixed random combination of a layer's gradient, which puts that sum under error control too.
 */
final class BackwardKernels {
    final Lanes lanes;

    final int states;
    final int firstDirectRow;
    final SmoothSystem system;
    /** Whether the states are solved for backward, and not read from the forward steps. */
    final boolean reconstructs;

    final Pullback pullback;
    final int recordRows;
    /** Whether there is no running cost, so that every solution is proportional to the terminal cost's slope. */
    final boolean homogeneous;

    final Scheme scheme;
    final LayerGradients layers;

    BackwardKernels(Problem problem, ForwardKernels forward, Settings settings, KernelMode mode) {
        system = problem.system();
        lanes = forward.lanes;
        states = system.states.size();
        homogeneous = problem.homogeneous();
        reconstructs = !settings.strategy().interpolates();
        Definition model = system.model;
        List<Expr> costates = problem.newCostates();
        pullback = new Pullback(system, system.rates, costates, model.time());
        List<Expr> variables = new ArrayList<>(costates.subList(0, states));
        List<Expr> slopes = new ArrayList<>(pullback.states);
        slopes.addAll(pullback.direct);
        for (int i = 0; i < pullback.factors.size(); i += 2) {
            slopes.add(project(pullback.factors.get(i))
                    .times(project(pullback.factors.get(i + 1)).plus(1)));
        }
        slopes.replaceAll(Expr::negate);
        Trajectory shape = forward.scheme.newTrajectory();
        List<Expr> record = reconstructs ? List.of() : shape.recordVariables();
        Map<Expr, Expr> stateAtTime = new HashMap<>();
        if (reconstructs) {
            variables.addAll(system.variables);
            slopes.addAll(states, system.rates);
        } else {
            Expr interpolated = shape.interpolate(record, model.time());
            system.states.forEach(state -> stateAtTime.put(state, interpolated.get(stateAtTime.size())));
        }
        firstDirectRow = variables.size();
        recordRows = Lanes.rows(record);
        scheme = Algorithm.of(settings.backwardSolver().method())
                .forCostates()
                .compile(
                        new Equations(
                                system.shared,
                                model.scenarioValues(),
                                record,
                                model.time(),
                                variables,
                                List.copyOf(Graph.substitute(slopes, stateAtTime)),
                                List.copyOf(Graph.substitute(pullback.factors, stateAtTime)),
                                this::describe,
                                operation -> model.describe(inTermsOfStates(operation, stateAtTime))),
                        lanes,
                        mode);
        layers = LayerGradients.of(lanes, mode, pullback.terms, scheme.quadratureWeights().length);
    }

    private static Expr inTermsOfStates(Expr operation, Map<Expr, Expr> stateAtTime) {
        Map<Expr, Expr> inverse = new HashMap<>();
        stateAtTime.forEach((state, value) -> inverse.put(value, state));
        return Graph.substitute(List.of(operation), inverse).get(0);
    }

    private static Expr project(Expr factor) {
        SplittableRandom random = new SplittableRandom(factor.width());
        List<Expr> direction = new ArrayList<>();
        for (int i = 0; i < factor.width(); i++) {
            direction.add(constant(
                    (random.nextBoolean() ? 1 : -1) * (0.5 + random.nextDouble()) / Math.sqrt(factor.width())));
        }
        return factor.times(array(direction)).sum();
    }

    private String describe(int row) {
        if (row < firstDirectRow) {
            return row < states ? "the costate of " + system.describeRow(row) : system.describeRow(row - states);
        }
        int direct = row - firstDirectRow;
        int index = direct < pullback.targets.length
                ? pullback.targets[direct]
                : pullback.terms.get(direct - pullback.targets.length).target();
        return "the gradient for '" + system.model.layout().nameAt(index) + "'";
    }
}
