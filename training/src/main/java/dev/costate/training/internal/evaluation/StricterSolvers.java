package dev.costate.training.internal.evaluation;

import dev.costate.ode.Model;
import dev.costate.ode.Solver;

/** Stricter forms of a solver: to go on with where its error hides the way, and to check a result with. */
public final class StricterSolvers {
    private static final double TIGHTENING = 0.01;
    /** Rounding takes over from the error of a step at about this tolerance. */
    private static final double TIGHTEST_RTOL = 1e-13;
    /** An irrational ratio keeps the ends of the shorter steps apart from those of the longer ones. */
    private static final double GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

    private static final int BUDGET_GROWTH = 10;

    private StricterSolvers() {}

    /** Whether {@link #tighter} would lower the error. A fixed step is part of the problem, and is never changed. */
    public static boolean canTighten(Solver solver) {
        return solver.fixedStep() == 0 && (solver.rtol() == 0 || solver.rtol() > 2 * TIGHTEST_RTOL);
    }

    /** With a hundredth of each tolerance. */
    public static Solver tighter(Solver solver, Model model) {
        Solver tighter = solver.tolerances(tighterRtol(solver.rtol()), TIGHTENING * solver.atol());
        for (String state : model.stateNames()) {
            if (solver.rtol(state) != solver.rtol() || solver.atol(state) != solver.atol()) {
                tighter = tighter.tolerances(state, tighterRtol(solver.rtol(state)), TIGHTENING * solver.atol(state));
            }
        }
        return withBudgetFor(tighter, 0);
    }

    /**
     * A solver that shares no steps with this one. Tighter tolerances alone would still stride over a brief feature that no
     * stage happens to sample, so it also takes at least this many steps over the duration.
     */
    public static Solver independent(Solver solver, Model model, double duration, int leastSteps) {
        if (solver.fixedStep() > 0) {
            return withBudgetFor(solver.fixedStep(solver.fixedStep() / (2 * GOLDEN_RATIO)), 0);
        }
        Solver tighter = tighter(solver, model);
        if (duration == 0) {
            return tighter;
        }
        double longestStep = Math.min(solver.maxStep() / GOLDEN_RATIO, duration / (leastSteps + GOLDEN_RATIO));
        return withBudgetFor(tighter.maxStep(longestStep), leastSteps);
    }

    private static double tighterRtol(double rtol) {
        return Math.max(TIGHTENING * rtol, Math.min(rtol, TIGHTEST_RTOL));
    }

    /** A budget of steps or time that was set for the original solver must not make the stricter one fail. */
    private static Solver withBudgetFor(Solver solver, int furtherSteps) {
        Solver patient = solver.wallTime()
                .filter(time -> time.toDays() < 1)
                .map(time -> solver.wallTime(time.multipliedBy(BUDGET_GROWTH)))
                .orElse(solver);
        if (solver.maxSteps() == 0) {
            return patient;
        }
        return patient.maxSteps((long) (BUDGET_GROWTH * ((double) solver.maxSteps() + furtherSteps)));
    }
}
