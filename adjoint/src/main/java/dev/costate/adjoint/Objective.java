package dev.costate.adjoint;

import dev.costate.adjoint.internal.Evaluation;
import dev.costate.adjoint.internal.Fingerprint;
import dev.costate.adjoint.internal.Settings;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Parameters;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import dev.costate.ode.internal.solve.Blocks;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A cost as a function of a model's parameters, with its gradient .
 *
 * <p>An objective compiles on first use and keeps its workspace, so evaluate one many times rather than making many. Calls
 * from several threads take turns.
 */
public final class Objective implements Serializable {
    private final Simulation simulation;
    private final Cost cost;
    private final Settings settings;

    /** Shared with the objectives that {@link #over} makes. */
    private transient @Nullable Map<Lanes, Evaluation> evaluations;

    private Objective(Simulation simulation, Cost cost, Settings settings) {
        this.simulation = simulation;
        this.cost = cost;
        this.settings = settings;
    }

    /**
     * The cost over the simulation's scenarios and span, solved with its solver and threads.
     *
     * @throws dev.costate.ode.ModelException if the cost uses something that the model does not have
     */
    public static Objective of(Simulation simulation, Cost cost) {
        cost.termsFor(simulation.model());
        return new Objective(
                simulation, cost, new Settings(Adjoint.interpolating().strategy, simulation.solver(), false));
    }

    /** Chooses how the gradient is computed. */
    public Objective adjoint(Adjoint method) {
        return new Objective(
                simulation, cost, new Settings(method.strategy, settings.backwardSolver(), settings.dropsFailedRuns()));
    }

    /** Gives the backward pass, or that of the forward sensitivities, its own tolerances and budget. By default it has those of the simulation. */
    public Objective backwardSolver(Solver solver) {
        return new Objective(
                simulation,
                cost,
                new Settings(settings.strategy(), simulation.solver(solver).solver(), settings.dropsFailedRuns()));
    }

    /**
     * Takes the mean over the scenarios whose passes succeed, and lists the others in {@link Gradient#dropped}. By
     * default any failure is an error.
     */
    public Objective droppingFailedRuns() {
        return new Objective(simulation, cost, new Settings(settings.strategy(), settings.backwardSolver(), true));
    }

    /** The same cost over other scenarios or another span, on the code that this objective has compiled. */
    public Objective over(Scenarios scenarios, Span span) {
        Objective changed = new Objective(simulation.over(scenarios, span), cost, settings);
        changed.evaluations = evaluations();
        return changed;
    }

    public Simulation simulation() {
        return simulation;
    }

    public Cost cost() {
        return cost;
    }

    /**
     * The cost alone, which needs no backward pass.
     *
     * @throws dev.costate.ode.SolveException if a run fails or the cost is not finite
     */
    public double value(Parameters parameters) {
        return inTurn(evaluation -> evaluation.value(simulation, parameters));
    }

    /** Each scenario's own cost, without the regulariser, or NaN where its run fails. */
    public double[] runCosts(Parameters parameters) {
        return inTurn(evaluation -> evaluation.runCosts(simulation, parameters));
    }

    /**
     * The cost and its gradient.
     *
     * @throws dev.costate.ode.SolveException if a forward or backward pass fails, or a result is not finite
     */
    public Gradient gradient(Parameters parameters) {
        return inTurn(evaluation -> evaluation.gradient(simulation, parameters));
    }

    /**
     * The Hessian of the cost times a direction, exact to the tolerances, for the time of two or three gradients. It includes
     * the timing of events, switches and kinks.
     *
     * @throws dev.costate.ode.SolveException as {@link #gradient} does
     */
    public Parameters hessianTimes(Parameters parameters, Parameters direction) {
        return inTurn(evaluation -> evaluation.hessianTimes(simulation, parameters, direction));
    }

    /** A digest of the equations, the cost, the scenarios, the span, the solver and the gradient method. It leaves out the data of tables and the code of operations. */
    public String fingerprint() {
        return Fingerprint.of(
                simulation,
                cost.expressions(simulation.model()),
                settings.strategy().kind().name());
    }

    /** With both passes at this relative tolerance or a tighter one, and the absolute ones in proportion. */
    Objective tightened(double rtol) {
        UnaryOperator<Solver> tighten = solver -> {
            double factor = Math.min(1, rtol / Math.max(solver.rtol(), solver.rtol() == 0 ? solver.atol() : 0));
            Solver tight = solver.tolerances(Math.min(rtol, solver.rtol()), factor * solver.atol());
            for (String state : simulation.model().stateNames()) {
                tight = tight.tolerances(state, Math.min(rtol, solver.rtol(state)), factor * solver.atol(state));
            }
            return tight;
        };
        return new Objective(
                simulation.solver(tighten.apply(simulation.solver())),
                cost,
                new Settings(
                        settings.strategy(), tighten.apply(settings.backwardSolver()), settings.dropsFailedRuns()));
    }

    private <T> T inTurn(Function<Evaluation, T> job) {
        Map<Lanes, Evaluation> shared = evaluations();
        synchronized (shared) {
            return job.apply(shared.computeIfAbsent(
                    new Blocks(simulation.scenarios().size()).lanes(),
                    lanes -> new Evaluation(simulation, cost::termsFor, settings)));
        }
    }

    private synchronized Map<Lanes, Evaluation> evaluations() {
        if (evaluations == null) {
            evaluations = new HashMap<>();
        }
        return evaluations;
    }
}
