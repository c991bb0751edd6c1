package dev.costate.adjoint.internal;

import static dev.costate.autodiff.Functions.array;
import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.Graph;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.autodiff.internal.kernel.LayerGradients;
import dev.costate.ode.Method;
import dev.costate.ode.internal.model.Definition;
import dev.costate.ode.internal.solve.ForwardKernels;
import dev.costate.ode.internal.step.Algorithm;
import dev.costate.ode.internal.step.Equations;
import dev.costate.ode.internal.step.Scheme;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * The code of the backward pass. With H = running cost + costate . rates, it integrates d(costate)/dt = -dH/dx from the
 * terminal cost's slope at the stop back to the start, and the gradient is the integral of dH/dp.
 *
 * <p>The equations are the costates, then the integrals of the direct parameter shares, then one probe for each layer.
 * Layers' gradients are not equations; they are summed from the stages of accepted steps with the method's own weights. A
 * probe integrates one fixed random combination of a layer's gradient, which puts that sum under error control too.
 */
final class BackwardKernels {
    final Lanes lanes;

    final int states;
    final int size;
    final Pullback pullback;
    final int recordRows;
    /** Whether there is no running cost, so that every solution is proportional to the terminal cost's slope. */
    final boolean homogeneous;

    final Scheme scheme;
    final LayerGradients layers;
    /** Its inputs are the final states. */
    final PointPullback terminal;
    /** Its inputs are the costates at the start. */
    final PointPullback initial;

    private final Definition model;

    BackwardKernels(
            Definition model, CostTerms cost, ForwardKernels forward, Method method, Lanes lanes, KernelMode mode) {
        this.model = model;
        this.lanes = lanes;

        states = model.states().size();
        homogeneous = !cost.integrates();
        List<Expr> costates =
                model.stateNames().stream().map(Functions::variable).toList();
        List<Expr> outputs = new ArrayList<>(model.rates());
        List<Expr> seeds = new ArrayList<>(costates);
        outputs.add(cost.running());
        seeds.add(constant(1));
        pullback = new Pullback(model, outputs, seeds);

        List<Expr> slopes = new ArrayList<>(pullback.states);
        slopes.addAll(pullback.direct);
        for (int i = 0; i < pullback.factors.size(); i += 2) {
            slopes.add(project(pullback.factors.get(i))
                    .times(project(pullback.factors.get(i + 1)).plus(1)));
        }
        slopes.replaceAll(Expr::negate);
        size = Lanes.rows(slopes);

        List<Expr> record = forward.scheme.newTrajectory().recordVariables();
        recordRows = Lanes.rows(record);
        Expr interpolated = forward.scheme.newTrajectory().interpolate(record, model.time());
        Map<Expr, Expr> stateAtTime = new HashMap<>();
        for (int i = 0; i < states; i++) {
            stateAtTime.put(model.states().get(i), interpolated.get(i));
        }
        scheme = Algorithm.of(method)
                .forCostates()
                .compile(
                        new Equations(
                                model.layout().variables(),
                                model.scenarioValues(),
                                record,
                                model.time(),
                                costates,
                                List.copyOf(Graph.substitute(slopes, stateAtTime)),
                                List.copyOf(Graph.substitute(pullback.factors, stateAtTime)),
                                this::describe),
                        lanes,
                        mode);
        layers = new LayerGradients(lanes, mode, pullback.terms, scheme.quadratureWeights().length);
        terminal = new PointPullback(
                model, lanes, model.states(), new Pullback(model, List.of(cost.terminal()), List.of(constant(1))));
        initial = new PointPullback(model, lanes, costates, new Pullback(model, model.initials(), costates));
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

    String describe(int row) {
        if (row < states) {
            return "the costate of '" + model.stateNames().get(row) + "'";
        }
        int direct = row - states;
        int index = direct < pullback.targets.length
                ? pullback.targets[direct]
                : pullback.terms.get(direct - pullback.targets.length).target();
        return "the gradient for '" + model.layout().nameAt(index) + "'";
    }
}
