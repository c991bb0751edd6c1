package dev.costate.training.internal.evaluation;

import dev.costate.ode.SolveException;
import dev.costate.ode.Solver;
import dev.costate.training.internal.optimise.Iterate;
import dev.costate.training.internal.optimise.Vectors;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the cheapest solver whose gradients are good enough for a first-order optimiser, and holds it to that by comparing it with
 * the given solver now and then. It counts steps and never measures time, so its choices are the same in every run.
 */
public final class AccuracyChoice {
    /** A shorter stage would not repay a search, and the first iterations say little about the later ones. */
    private static final int FIRST_SEARCH = 20;

    /** Each search comes after this many times the iterations of the last. */
    private static final int SEARCH_SPACING = 5;

    private static final int ITERATIONS_BETWEEN_CHECKS = 100;

    /** An error that passed a check grows in share as the gradient or the cost falls. At this share of either it is checked anew. */
    private static final double FALL = 0.2;

    /** The cost may be off by this part of the gradient's accuracy, since it decides which point is the best. */
    private static final double COST_SHARE = 0.02;

    /** A rough solver has to save a tenth of the work. */
    private static final double MOST_WORK = 0.9;

    /** Evaluates the present batch by a solver. */
    public interface Evaluation {
        /**
         * The point with the steps that it took.
         *
         * @throws SolveException where there is no cost
         */
        EnsembleCost.Solved at(double[] x, Solver solver);
    }

    private final Evaluation evaluation;
    private final RoughSolvers solvers;
    private final double accuracy;

    private int chosen = RoughSolvers.GIVEN;
    private boolean hasBeenRough;
    private boolean hasFailedCheck;

    // The norm of the gradient, and the size of the cost, at the last check.
    private double checkedNorm;
    private double checkedCost;

    /** The accuracy is the share by which a gradient may be off. At 0, the given solver is always used. */
    public AccuracyChoice(Evaluation evaluation, EnsembleCost cost, double accuracy) {
        this.evaluation = evaluation;
        this.accuracy = accuracy;
        solvers = cost.roughSolvers();
    }

    /** The cost and gradient by the chosen solver. Only the given one may say that more scenarios diverge than did. */
    public Iterate at(double[] x, int divergedBefore) {
        EnsembleCost.Solved rough = chosen == RoughSolvers.GIVEN || accuracy == 0 ? null : tryRough(x, chosen);
        return rough != null && rough.point().diverged() <= divergedBefore
                ? rough.point()
                : byGivenSolver(x).point();
    }

    /**
     * Checks the chosen solver and looks for a cheaper one, if that is due after this many iterations.
     *
     * @param inUnitsOfSteps turns a gradient into the step that the optimiser makes of it, so that every parameter counts as it does there
     * @return the point by the given solver if there was a check, and else as it is
     */
    public Iterate review(Iterate point, int done, UnaryOperator<double[]> inUnitsOfSteps) {
        hasFailedCheck = false;
        boolean searches = isSearchDue(done);
        if (accuracy == 0 || solvers.levels() == 0 || !(searches || isCheckDue(point, done))) {
            return point;
        }
        EnsembleCost.Solved exact;
        try {
            exact = byGivenSolver(point.x());
        } catch (SolveException failure) {
            chosen = RoughSolvers.GIVEN;
            hasFailedCheck = true;
            return point;
        }
        var comparison = new Comparison(exact, inUnitsOfSteps);
        hasFailedCheck = !comparison.accepts(point);
        if (searches || hasFailedCheck) {
            search(comparison, done > FIRST_SEARCH);
        }
        checkedNorm = Vectors.norm(exact.point().gradient());
        checkedCost = Math.abs(exact.point().cost());
        return exact.point();
    }

    private static boolean isSearchDue(int done) {
        long due = FIRST_SEARCH;
        while (due < done) {
            due *= SEARCH_SPACING;
        }
        return due == done;
    }

    private boolean isCheckDue(Iterate point, int done) {
        boolean hasFallen =
                Vectors.norm(point.gradient()) < FALL * checkedNorm || Math.abs(point.cost()) < FALL * checkedCost;
        return chosen != RoughSolvers.GIVEN && (hasFallen || done % ITERATIONS_BETWEEN_CHECKS == 0);
    }

    /** A solver that has passed, with the steps that it took. */
    private record Candidate(int number, long steps) {}

    private void search(Comparison comparison, boolean mayCompile) {
        long givenSteps = comparison.exact.steps();
        Candidate best = loosestAccepted(comparison, false);
        if (mayCompile && solvers.suggestsStableMethod(best.number(), best.steps(), givenSteps)) {
            Candidate stable = loosestAccepted(comparison, true);
            best = work(stable) < work(best) ? stable : best;
        }
        chosen = work(best) < MOST_WORK * givenSteps ? best.number() : RoughSolvers.GIVEN;
        hasBeenRough = hasBeenRough || chosen != RoughSolvers.GIVEN;
    }

    private double work(Candidate candidate) {
        return solvers.work(candidate.number(), candidate.steps());
    }

    /** The loosest solver of one method that agrees with the given one, or else that one itself. */
    private Candidate loosestAccepted(Comparison comparison, boolean isStable) {
        for (int level = 0; level < solvers.levels(); level++) {
            int number = solvers.number(level, isStable);
            EnsembleCost.Solved rough = tryRough(comparison.exact.point().x(), number);
            if (rough != null && comparison.accepts(rough.point())) {
                return new Candidate(number, rough.steps());
            }
        }
        return new Candidate(RoughSolvers.GIVEN, comparison.exact.steps());
    }

    private EnsembleCost.@Nullable Solved tryRough(double[] x, int number) {
        try {
            return evaluation.at(x, solvers.solver(number));
        } catch (SolveException failure) {
            return null;
        }
    }

    private EnsembleCost.Solved byGivenSolver(double[] x) {
        return evaluation.at(x, solvers.solver(RoughSolvers.GIVEN));
    }

    /** The cost by the chosen solver, or NaN if it has none. */
    public double costByChosenSolver(double[] x) {
        EnsembleCost.Solved solved = tryRough(x, chosen);
        return solved == null ? Double.NaN : solved.point().cost();
    }

    /** Whether any point so far may have come from a rough solver. */
    public boolean hasBeenRough() {
        return hasBeenRough;
    }

    /** Whether the last review found the chosen solver too rough, which casts doubt on the costs before it. */
    public boolean hasFailedCheck() {
        return hasFailedCheck;
    }

    /** All that it has learnt so far. */
    public double[] state() {
        return new double[] {chosen, hasBeenRough ? 1 : 0, checkedNorm, checkedCost};
    }

    /** Takes up a {@link #state}. */
    public void restore(double[] state) {
        chosen = (int) state[0];
        hasBeenRough = state[1] == 1;
        checkedNorm = state[2];
        checkedCost = state[3];
    }

    /** A point by the given solver, against which rough ones are measured. */
    private final class Comparison {
        private final EnsembleCost.Solved exact;
        private final UnaryOperator<double[]> inUnitsOfSteps;

        Comparison(EnsembleCost.Solved exact, UnaryOperator<double[]> inUnitsOfSteps) {
            this.exact = exact;
            this.inUnitsOfSteps = inUnitsOfSteps;
        }

        boolean accepts(Iterate rough) {
            Iterate point = exact.point();
            double error = Vectors.norm(inUnitsOfSteps.apply(Vectors.plus(rough.gradient(), -1, point.gradient())));
            return rough.diverged() == point.diverged()
                    && error <= accuracy * Vectors.norm(inUnitsOfSteps.apply(point.gradient()))
                    && Math.abs(rough.cost() - point.cost()) <= COST_SHARE * accuracy * Math.abs(point.cost());
        }
    }
}
