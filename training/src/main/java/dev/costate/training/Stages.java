package dev.costate.training;

import dev.costate.ode.ModelException;
import dev.costate.ode.Solver;
import dev.costate.training.internal.AdamSearch;
import dev.costate.training.internal.Box;
import dev.costate.training.internal.DenseInverse;
import dev.costate.training.internal.Landscape;
import dev.costate.training.internal.LimitedMemory;
import dev.costate.training.internal.QuasiNewtonSearch;
import dev.costate.training.internal.Search;
import java.util.OptionalDouble;

/** What the stages have in common, and the search that each one stands for. */
final class Stages {
    /** The matrix then takes 200 MB. */
    private static final int MOST_BFGS_PARAMETERS = 5000;

    private Stages() {}

    static int checkedIterations(int iterations) {
        if (iterations < 0) {
            throw new IllegalArgumentException("the number of iterations must not be negative, but is " + iterations);
        }
        return iterations;
    }

    static OptionalDouble checkedHorizon(double stop) {
        if (!Double.isFinite(stop)) {
            throw new IllegalArgumentException("a stage's horizon must be a finite time, not " + stop);
        }
        return OptionalDouble.of(stop);
    }

    static OptionalDouble checkedTolerance(double share) {
        if (!(share >= 0 && share < 1)) {
            throw new IllegalArgumentException("a stage's tolerance must be from 0 to below 1, not " + share);
        }
        return OptionalDouble.of(share);
    }

    static void requireSuitable(Stage stage, int parameters) {
        if (stage instanceof Bfgs && parameters > MOST_BFGS_PARAMETERS) {
            throw new ModelException(
                    "bfgs handles up to " + MOST_BFGS_PARAMETERS + " parameters, not " + parameters + "; use lbfgs");
        }
    }

    /** The mask marks the weights that were drawn at random, if this stage is the first to move them. */
    static Search search(Stage stage, Landscape landscape, Box box, boolean[] drawn, Solver solver) {
        if (stage instanceof Adam adam) {
            return new AdamSearch(landscape, box, adam.settings(drawn));
        }
        double usual = solver.fixedStep() > 0 ? 0 : 10 * solver.rtol();
        return stage instanceof Lbfgs lbfgs
                ? new QuasiNewtonSearch(
                        landscape,
                        box,
                        new LimitedMemory(lbfgs.memory()),
                        lbfgs.tolerance().orElse(usual))
                : new QuasiNewtonSearch(
                        landscape,
                        box,
                        new DenseInverse(box.size()),
                        ((Bfgs) stage).tolerance().orElse(usual));
    }
}
