package dev.costate.adjoint;

import dev.costate.adjoint.internal.fingerprint.ProblemDescription;
import dev.costate.adjoint.internal.objective.CompiledObjective;
import dev.costate.adjoint.internal.problem.GradientOptions;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.Parameters;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import dev.costate.ode.internal.solve.ScenarioBlocks;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A cost as a function of a model's parameters, with its gradient.
 *
 * <p>An objective compiles on first use and keeps its workspace, so evaluate one many times rather than making many. Calls
 * from several threads take turns.
 */
public final class Objective implements Serializable {
    private final Cost cost;
    private Simulation simulation;
    private Adjoint adjoint = Adjoint.interpolating();
    private Solver backwardSolver;
    private boolean dropsFailedRuns;

    /** The code for each size of block. It is shared with the objectives that {@link #over} makes, and is their lock. */
    private transient @Nullable Map<Lanes, CompiledObjective> compiled;

    private Objective(Simulation simulation, Cost cost) {
        this.simulation = simulation;
        this.cost = cost;
        backwardSolver = simulation.solver();
    }

    /** Copies the description, and leaves out the compiled code. */
    private Objective(Objective original) {
        cost = original.cost;
        simulation = original.simulation;
        adjoint = original.adjoint;
        backwardSolver = original.backwardSolver;
        dropsFailedRuns = original.dropsFailedRuns;
    }

    /**
     * The cost over the simulation's scenarios and span, solved with its solver and threads.
     *
     * @throws dev.costate.ode.ModelException if the cost uses something that the model does not have
     */
    public static Objective of(Simulation simulation, Cost cost) {
        cost.termsFor(simulation.model());
        return new Objective(simulation, cost);
    }

    /** Chooses how the gradient is computed. */
    public Objective adjoint(Adjoint method) {
        Objects.requireNonNull(method);
        return changed(copy -> copy.adjoint = method);
    }

    /** Gives the backward pass, or that of the forward sensitivities, its own tolerances and budget. By default it has those of the simulation. */
    public Objective backwardSolver(Solver solver) {
        // Passing the solver through the simulation checks it against the model.
        Solver checked = simulation.solver(solver).solver();
        return changed(copy -> copy.backwardSolver = checked);
    }

    /**
     * Takes the mean over the scenarios whose passes succeed, and lists the others in {@link Gradient#dropped}. By
     * default any failure is an error.
     */
    public Objective droppingFailedRuns() {
        return changed(copy -> copy.dropsFailedRuns = true);
    }

    /** The same cost over other scenarios or another span, on the code that this objective has compiled. */
    public Objective over(Scenarios scenarios, Span span) {
        return changed(copy -> {
            copy.simulation = simulation.over(scenarios, span);
            copy.compiled = compiled();
        });
    }

    /**
     * The same cost with another solver in both passes. It runs on the code that this objective has compiled if only tolerances and
     * limits differ, there is no cluster, and the backward pass had no solver of its own.
     */
    public Objective solver(Solver solver) {
        Solver present = simulation.solver();
        boolean sharesCode = solver.method().equals(present.method())
                && solver.fixedStep() == present.fixedStep()
                && backwardSolver.equals(present)
                && simulation.cluster().isEmpty();
        return changed(copy -> {
            copy.simulation = simulation.solver(solver);
            copy.backwardSolver = copy.simulation.solver();
            copy.compiled = sharesCode ? compiled() : null;
        });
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
        return inTurn(code -> code.value(simulation, parameters));
    }

    /** Each scenario's own cost, without the regulariser, or NaN where its run fails. */
    public double[] runCosts(Parameters parameters) {
        return inTurn(code -> code.runCosts(simulation, parameters));
    }

    /**
     * Each scenario's own cost by another solver, to check a result. With the same method and no cluster, it runs on the code
     * already compiled.
     */
    public double[] runCosts(Parameters parameters, Solver solver) {
        Simulation other = simulation.solver(solver);
        boolean sharesCode = solver.equals(simulation.solver())
                || (solver.method().equals(simulation.solver().method())
                        && simulation.cluster().isEmpty());
        return sharesCode
                ? inTurn(code -> code.runCosts(other, parameters))
                : of(other, cost).runCosts(parameters);
    }

    /**
     * The cost and its gradient.
     *
     * @throws dev.costate.ode.SolveException if a forward or backward pass fails, or a result is not finite
     */
    public Gradient gradient(Parameters parameters) {
        return inTurn(code -> code.gradient(simulation, parameters));
    }

    /**
     * The Hessian of the cost times a direction, exact to the tolerances, for the time of two or three gradients. It includes
     * the timing of events, switches and kinks.
     *
     * @throws dev.costate.ode.SolveException if a forward or backward pass fails, or a result is not finite
     */
    public Parameters hessianTimes(Parameters parameters, Parameters direction) {
        return inTurn(code -> code.hessianTimes(simulation, parameters, direction));
    }

    /**
     * A digest of the equations, the cost, the scenarios, the span, the solver and the gradient method, in 64 hexadecimal digits.
     * It is the same in every process of one release. For work that must outlive a release, store a {@link Fingerprint}.
     */
    public String fingerprint() {
        return describe().digest();
    }

    ProblemDescription describe() {
        return ProblemDescription.of(simulation, cost.termsFor(simulation.model()), adjoint.method);
    }

    /** The same cost with another solver, which has code and a workspace of its own. */
    Objective solvedBy(Solver solver) {
        return changed(copy -> copy.simulation = simulation.solver(solver));
    }

    private Objective changed(Consumer<Objective> change) {
        Objective copy = new Objective(this);
        change.accept(copy);
        return copy;
    }

    /** Runs a job on the compiled code, once no other thread is using its workspace. */
    private <T> T inTurn(Function<CompiledObjective, T> job) {
        Lanes lanes = new ScenarioBlocks(simulation.scenarios().size()).lanes();
        Map<Lanes, CompiledObjective> byLanes = compiled();
        synchronized (byLanes) {
            return job.apply(byLanes.computeIfAbsent(lanes, unused -> compile()));
        }
    }

    private CompiledObjective compile() {
        var options = new GradientOptions(
                adjoint.method,
                adjoint.storedSteps,
                backwardSolver,
                backwardSolver.equals(simulation.solver()),
                dropsFailedRuns);
        return new CompiledObjective(simulation, cost::termsFor, options);
    }

    private synchronized Map<Lanes, CompiledObjective> compiled() {
        if (compiled == null) {
            compiled = new HashMap<>();
        }
        return compiled;
    }
}
