package dev.costate.training.internal.evaluation;

import dev.costate.adjoint.Fingerprint;
import dev.costate.adjoint.Gradient;
import dev.costate.adjoint.Objective;
import dev.costate.ode.Model;
import dev.costate.ode.Parameters;
import dev.costate.ode.Scenarios;
import dev.costate.ode.SolveException;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import dev.costate.training.internal.optimise.Iterate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** The cost that training minimises: the mean of the worst share of the scenarios that do not diverge. */
public final class EnsembleCost {
    private static final int MOST_TIGHTENINGS = 4;

    /** The cost and gradient at a point, with the steps that the forward solves tried for them. */
    public record Solved(Iterate point, long steps) {}

    /** The given solver, and then ever tighter ones. */
    private final List<Solver> solvers = new ArrayList<>();

    /** The objective of each solver that has been used. Those of one method share their compiled code. */
    private final Map<Solver, Objective> objectives;

    private final RoughSolvers roughSolvers;
    private final Model model;
    private final double tail;
    private List<String> warnings = List.of();
    private int evaluations;
    private boolean vectorised;

    /** A tail of 1 gives the plain mean. Scenarios may diverge only if the objective drops failed runs. */
    public EnsembleCost(Objective objective, double tail) {
        this.tail = tail;
        model = objective.simulation().model();
        Solver solver = objective.simulation().solver();
        objectives = new ConcurrentHashMap<>(Map.of(solver, objective));
        roughSolvers = new RoughSolvers(solver, model);
        solvers.add(solver);
        while (solvers.size() <= MOST_TIGHTENINGS && StricterSolvers.canTighten(solver)) {
            solver = StricterSolvers.tighter(solver, model);
            solvers.add(solver);
        }
    }

    /** The same cost on the same compiled code, with its own count of evaluations. */
    public EnsembleCost(EnsembleCost original) {
        solvers.addAll(original.solvers);
        objectives = original.objectives;
        roughSolvers = original.roughSolvers;
        model = original.model;
        tail = original.tail;
    }

    public int mostTightenings() {
        return solvers.size() - 1;
    }

    public Solver solver(int tightenings) {
        return solvers.get(tightenings);
    }

    RoughSolvers roughSolvers() {
        return roughSolvers;
    }

    public String fingerprint() {
        return Fingerprint.of(objective(solver(0))).text();
    }

    private Objective objective(Solver solver) {
        Objective objective = objectives.get(solver);
        if (objective == null) {
            Objective related = Objects.requireNonNull(objectives.get(solver(0)));
            for (Objective known : objectives.values()) {
                if (known.simulation().solver().method().equals(solver.method())) {
                    related = known;
                }
            }
            objective = related.solver(solver);
            objectives.put(solver, objective);
        }
        return objective;
    }

    /**
     * The cost with its gradient.
     *
     * @throws SolveException if every scenario diverges
     */
    public Iterate at(double[] x, Scenarios scenarios, Span span, int tightenings) {
        return solve(x, scenarios, span, solver(tightenings)).point();
    }

    /**
     * The cost with its gradient, by any solver. One that is looser than the given solver leaves no warnings.
     *
     * @throws SolveException if every scenario diverges
     */
    public Solved solve(double[] x, Scenarios scenarios, Span span, Solver solver) {
        Objective objective = objective(solver);
        evaluations++;
        if (!Arrays.stream(x).allMatch(Double::isFinite)) {
            throw new SolveException("the parameters have left the finite numbers");
        }
        Parameters parameters = Parameters.of(model, x);
        double[] costs = tail < 1 ? objective.over(scenarios, span).runCosts(parameters) : new double[0];
        int[] worst = worst(costs);
        Gradient gradient = objective
                .over(worst.length == 0 ? scenarios : scenarios.select(worst), span)
                .gradient(parameters);
        vectorised = gradient.vectorised();
        if (solver.rtol() <= solver(0).rtol()) {
            warnings = gradient.warnings();
        }
        var point = new Iterate(
                x,
                gradient.cost(),
                gradient.parameters().toArray(),
                diverged(costs) + gradient.dropped().size());
        return new Solved(point, gradient.steps());
    }

    /** The cost without its gradient, by the given solver. It is infinite if every scenario diverges. */
    public Iterate score(double[] x, Scenarios scenarios, Span span) {
        return score(x, scenarios, span, solver(0));
    }

    /** The cost without its gradient, by any solver. It is infinite if every scenario diverges. */
    public Iterate score(double[] x, Scenarios scenarios, Span span, Solver solver) {
        Objective objective = objective(solver(0));
        Parameters parameters = Parameters.of(model, x);
        double[] costs = objective.over(scenarios, span).runCosts(parameters, solver);
        int[] worst = worst(costs);
        double cost = Double.POSITIVE_INFINITY;
        if (worst.length > 0) {
            // The runs' own costs leave out the regulariser, so it is found from the whole cost of one of them.
            Objective single = objective.over(scenarios.select(worst[0]), span);
            double own = solver.equals(solver(0)) ? costs[worst[0]] : single.runCosts(parameters)[0];
            double regulariser = single.value(parameters) - own;
            cost = Arrays.stream(worst).mapToDouble(run -> costs[run]).sum() / worst.length + regulariser;
        }
        return new Iterate(x, cost, new double[0], diverged(costs));
    }

    public int evaluations() {
        return evaluations;
    }

    public void countFrom(int earlier) {
        evaluations = earlier;
    }

    public boolean vectorised() {
        return vectorised;
    }

    /** The warnings of the latest gradient. */
    public List<String> warnings() {
        return warnings;
    }

    private static int diverged(double[] costs) {
        return (int) Arrays.stream(costs).filter(Double::isNaN).count();
    }

    /** The indices, in order, of the costliest share of the runs that do not diverge. */
    private int[] worst(double[] costs) {
        // The margin keeps 0.1 of 30 scenarios from being rounded up to 4.
        long count = (long) Math.ceil(tail * (costs.length - diverged(costs)) * (1 - 1e-12));
        return IntStream.range(0, costs.length)
                .filter(run -> !Double.isNaN(costs[run]))
                .boxed()
                .sorted(Comparator.comparingDouble(run -> -costs[run]))
                .limit(count)
                .mapToInt(Integer::intValue)
                .sorted()
                .toArray();
    }
}
