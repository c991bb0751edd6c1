package dev.costate.training.internal.run;

import dev.costate.ode.Run;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import dev.costate.ode.Solver;
import dev.costate.training.internal.evaluation.EnsembleCost;
import dev.costate.training.internal.evaluation.StricterSolvers;
import dev.costate.training.internal.optimise.Iterate;
import dev.costate.training.internal.optimise.ParameterBounds;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/** The cost of trained parameters by an independent, stricter solve. An optimiser exploits whatever its own solve overlooks. */
final class CostCheck {
    /** The check takes this many steps for each gradient of the training, within limits, so it stays cheap beside it. */
    private static final int STEPS_PER_GRADIENT = 10;

    private static final int FEWEST_STEPS = 100;
    private static final int MOST_STEPS = 1000;
    /** The cost may move by this share at any tolerance. */
    private static final double HARMLESS_SHARE = 1e-3;
    /** A loose tolerance excuses no more than this share of the cost. */
    private static final double GREATEST_SHARE = 0.02;
    /** A change of the parameters by this share does not matter. */
    private static final double PERTURBATION = 1e-4;

    /** The cost by the stricter solve. It is not finite if that solve fails. */
    final double cost;

    final Optional<String> warning;

    private final EnsembleCost ensemble;
    private final Simulation simulation;
    private final ParameterBounds bounds;
    private final Iterate best;

    /** The tightenings are those of the solve that gave the point, and the runs those of its scenarios. */
    CostCheck(
            EnsembleCost ensemble,
            Simulation simulation,
            ParameterBounds bounds,
            Iterate best,
            int tightenings,
            List<Run> runs) {
        this.ensemble = ensemble;
        this.simulation = simulation;
        this.bounds = bounds;
        this.best = best;
        Solver used = ensemble.solver(tightenings);
        Iterate strict = score(best.x(), independent(used, runs));
        cost = strict.cost();
        String advice = used.fixedStep() > 0
                ? "shorten solve.step, and train again"
                : "lower solve.rtol and solve.atol, or set solve.max_step, and train again";
        if (strict.diverged() > best.diverged()) {
            warning = Optional.of("in a stricter solve " + strict.diverged() + " of "
                    + simulation.scenarios().size() + " scenarios diverge at the best parameters; " + advice);
        } else if (hasMoved(best.cost(), used)) {
            warning = Optional.of(String.format(
                    Locale.ROOT,
                    "a stricter solve gives the cost %.6g, not %.6g, so the result depends on the solver's error; %s",
                    cost,
                    best.cost(),
                    advice));
        } else {
            warning = tightenings == 0 ? Optional.empty() : warningOfGivenSolver(used);
        }
    }

    /** Training has tightened its solve, but the runs of its result, and any later simulation, use the given solver. */
    private Optional<String> warningOfGivenSolver(Solver used) {
        double given = score(best.x(), simulation.solver()).cost();
        if (!hasMoved(given, simulation.solver())) {
            return Optional.empty();
        }
        return Optional.of(String.format(
                Locale.ROOT,
                "the given tolerances put the cost at %.6g, not %.6g, so training went on with rtol %.2g and atol %.2g; simulate with these too",
                given,
                cost,
                used.rtol(),
                used.atol()));
    }

    /** The steps are measured against the time that the runs last, since an event may stop them long before their span ends. */
    private Solver independent(Solver used, List<Run> runs) {
        double longest = IntStream.range(0, runs.size())
                .mapToDouble(run ->
                        Math.abs(runs.get(run).endTime() - simulation.span().start(simulation.scenarios(), run)))
                .max()
                .orElse(0);
        long steps = Math.min(MOST_STEPS, (long) STEPS_PER_GRADIENT * ensemble.evaluations());
        return StricterSolvers.independent(used, simulation.model(), longest, (int) Math.max(FEWEST_STEPS, steps));
    }

    private boolean hasMoved(double claimed, Solver solver) {
        double size = Math.max(Math.abs(claimed), Math.abs(cost));
        double tolerated = solver.fixedStep() > 0 ? 0 : 10 * (solver.rtol() * size + solver.atol());
        double allowed = Math.max(HARMLESS_SHARE * size, Math.min(GREATEST_SHARE * size, tolerated));
        return Math.abs(claimed - cost) > allowed && !isAllButZero(size);
    }

    /** A cost that has been trained to zero is nothing but solver error. It is dwarfed by what a slight change of the parameters adds. */
    private boolean isAllButZero(double size) {
        double[] perturbed = best.x().clone();
        Arrays.setAll(perturbed, i -> perturbed[i] + PERTURBATION * Math.sin(i + 1.0) * bounds.sizeOf(best.x(), i));
        Iterate moved = score(bounds.project(perturbed), simulation.solver());
        return Double.isFinite(moved.cost()) && Math.abs(moved.cost()) > 2 * size;
    }

    private Iterate score(double[] x, Solver solver) {
        try {
            return ensemble.score(x, simulation.scenarios(), simulation.span(), solver);
        } catch (SolveException failure) {
            return new Iterate(
                    x, Double.NaN, new double[0], simulation.scenarios().size());
        }
    }
}
