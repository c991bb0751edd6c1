package dev.costate.adjoint.internal;

import dev.costate.adjoint.Gradient;
import dev.costate.autodiff.Expr;
import dev.costate.ode.Model;
import dev.costate.ode.Parameters;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import dev.costate.ode.internal.model.Definition;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An objective's compiled code and workspaces, for one size of block. */
public final class Evaluation {
    /** A cost that can be sent to another process along with its model. */
    public interface Terms extends Serializable {
        CostTerms of(Model model);
    }

    private final Definition model;
    private final Terms cost;
    private final Problem.Recipe recipe;
    private final Settings settings;
    private final Passes passes;
    private final Regulariser regulariser;
    private @Nullable ForwardGradient forward;
    /** Its cost is the derivative of this one's along a direction. */
    private @Nullable Evaluation directional;

    public Evaluation(Simulation simulation, Terms cost, Settings settings) {
        this(simulation, cost, settings, recipe(Definition.of(simulation.model()), cost, false));
    }

    private Evaluation(Simulation simulation, Terms cost, Settings settings, Problem.Recipe recipe) {
        this.cost = cost;
        this.settings = settings;
        this.recipe = recipe;
        passes = new Passes(recipe, simulation, settings, simulation.solver().method());
        model = passes.code.problem.system().model;
        regulariser = new Regulariser(passes.code.problem, passes.shared);
    }

    private static Problem.Recipe recipe(Definition model, Terms cost, boolean directional) {
        return () -> {
            Problem problem = Problem.of(model, cost.of(model), directional);
            List<Expr> seeds = new ArrayList<>();
            return directional
                    ? problem.along(List.of(ForwardGradient.perturbation(model, List.of(), seeds)), seeds)
                    : problem;
        };
    }

    public double value(Simulation simulation, Parameters values) {
        load(values, 0);
        return finish(simulation, passes.solve(simulation));
    }

    /** Each run's own cost, or NaN where it fails. */
    public double[] runCosts(Simulation simulation, Parameters values) {
        load(values, 0);
        Outcome outcome = passes.solve(simulation);
        outcome.forwardFailures.keySet().forEach(run -> outcome.results[run] = Double.NaN);
        return outcome.results;
    }

    public Gradient gradient(Simulation simulation, Parameters values) {
        model.requireDifferentiable();
        load(values, 0);
        double[] gradient = new double[model.layout().size()];
        boolean vectorised;
        Outcome outcome;
        if (settings.strategy().kind() == Strategy.Kind.FORWARD) {
            forward = forward == null ? new ForwardGradient(recipe, model, simulation, settings) : forward;
            vectorised = forward.isVector();
            outcome = passes.solve(simulation);
            outcome.requireSuccess(simulation.scenarios(), settings);
            forward.differentiate(simulation, passes.shared, outcome, gradient);
        } else {
            vectorised = passes.code.isVector();
            outcome = passes.differentiate(simulation, block -> {
                for (int i = 0; i < gradient.length; i++) {
                    gradient[i] += block[i];
                }
            });
        }
        double total = finish(simulation, outcome);
        for (int i = 0; i < gradient.length; i++) {
            gradient[i] = gradient[i] / outcome.survivors() + regulariser.slope(i);
            if (!Double.isFinite(gradient[i])) {
                throw new SolveException(
                        "the gradient for '" + model.layout().nameAt(i) + "' is " + gradient[i]
                                + ": the terminal cost, the regulariser, an initial value or a reset has no finite slope there");
            }
        }
        return new ComputedGradient(total, Parameters.of(model, gradient), vectorised, simulation, outcome);
    }

    /** The adjoint of the forward sensitivities along the direction. */
    public Parameters hessianTimes(Simulation simulation, Parameters values, Parameters direction) {
        if (directional == null) {
            Strategy.Kind kind = settings.strategy().kind();
            Strategy reverse = kind == Strategy.Kind.FORWARD || kind == Strategy.Kind.BACKSOLVE
                    ? new Strategy(Strategy.Kind.INTERPOLATING, 0)
                    : settings.strategy();
            directional = new Evaluation(
                    simulation,
                    cost,
                    new Settings(reverse, settings.backwardSolver(), settings.dropsFailedRuns()),
                    recipe(model, cost, true));
        }
        // The tolerances are meant for tangents of about the size of the states, so the direction is scaled exactly, by
        // a power of two.
        double[] tangent = model.layout().valuesOf(direction);
        int exponent = Math.max(
                Double.MIN_EXPONENT,
                Math.getExponent(Arrays.stream(tangent).map(Math::abs).max().orElse(1)));
        directional.load(
                Parameters.of(
                        model,
                        Arrays.stream(tangent)
                                .map(value -> Math.scalb(value, -exponent))
                                .toArray()),
                tangent.length);
        return Parameters.of(
                model,
                Arrays.stream(directional
                                .gradient(simulation, values)
                                .parameters()
                                .toArray())
                        .map(value -> Math.scalb(value, exponent))
                        .toArray());
    }

    private void load(Parameters values, int offset) {
        System.arraycopy(
                model.layout().valuesOf(values),
                0,
                passes.shared,
                offset,
                model.layout().size());
    }

    private double finish(Simulation simulation, Outcome outcome) {
        outcome.requireSuccess(simulation.scenarios(), settings);
        double penalty = regulariser.evaluate();
        double total = outcome.mean(0) + penalty;
        if (!Double.isFinite(total)) {
            throw new SolveException(
                    Double.isFinite(penalty) ? "the cost is " + total : "the regulariser is " + penalty);
        }
        return total;
    }
}
