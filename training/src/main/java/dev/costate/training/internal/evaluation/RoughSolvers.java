package dev.costate.training.internal.evaluation;

import dev.costate.ode.Method;
import dev.costate.ode.Model;
import dev.costate.ode.Solver;
import java.util.ArrayList;
import java.util.List;

/** Looser forms of a solver, for gradients that need only point the right way. Each has a number, by which checkpoints know it. */
final class RoughSolvers {
    /** The number of the given solver itself. */
    static final int GIVEN = 0;

    /** The relative tolerances to try. Beyond the first, an error estimate no longer keeps a step stable. */
    private static final double[] RTOLS = {1e-1, 3e-2, 1e-2, 1e-3, 1e-4, 1e-6, 1e-8};

    /** A tolerance that is less than this many times the given one would save too little. */
    private static final double LEAST_LOOSENING = 5;

    /** A step of stable4 takes about as long as this many of tsit5: it has ten stages for six, and the same overhead. */
    private static final double STABLE_STEP_COST = 1.5;

    /** Steps that stay this much shorter than their tolerance would allow are held back by stability. */
    private static final double HELD_BACK = 1.5;

    private final Solver given;

    /** How many tolerances each method has. */
    private final int levels;

    /** By their numbers: the given solver, its method from the loosest tolerance on, and then stable4 likewise. */
    private final List<Solver> solvers = new ArrayList<>();

    RoughSolvers(Solver given, Model model) {
        this.given = given;
        boolean canLoosen = given.fixedStep() == 0 && given.rtol() > 0;
        solvers.add(given);
        for (double rtol : RTOLS) {
            if (canLoosen && rtol >= LEAST_LOOSENING * given.rtol()) {
                solvers.add(loosened(model, rtol / given.rtol()));
            }
        }
        levels = solvers.size() - 1;
    }

    private Solver loosened(Model model, double factor) {
        Solver rough = given.tolerances(factor * given.rtol(), factor * given.atol());
        for (String state : model.stateNames()) {
            if (given.rtol(state) != given.rtol() || given.atol(state) != given.atol()) {
                rough = rough.tolerances(
                        state, Math.min(RTOLS[0], factor * given.rtol(state)), factor * given.atol(state));
            }
        }
        return rough;
    }

    int levels() {
        return levels;
    }

    /** The number of a solver, where level 0 is the loosest. */
    int number(int level, boolean isStable) {
        return 1 + level + (isStable ? levels : 0);
    }

    /** The same object in every call, since compiled code is looked up by it. The method stable4 is loaded only if it is asked for. */
    synchronized Solver solver(int number) {
        while (solvers.size() <= number) {
            solvers.add(solvers.get(solvers.size() - levels).method(Method.stable4()));
        }
        return solvers.get(number);
    }

    /** The time for some steps of a solver, in steps of the given method. */
    double work(int number, long steps) {
        return number > levels ? STABLE_STEP_COST * steps : steps;
    }

    /** Whether a looser solver of the default method saved so few steps that stable4 is worth compiling. */
    boolean suggestsStableMethod(int number, long steps, long givenSteps) {
        if (number == GIVEN || number > levels || !given.method().equals(Method.tsit5())) {
            return false;
        }
        double loosening = solver(number).rtol() / given.rtol();
        return steps
                > HELD_BACK
                        * givenSteps
                        * StrictMath.pow(loosening, -1.0 / given.method().order());
    }
}
