package dev.costate.training;

import dev.costate.ode.ModelException;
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

    static void requireSuitable(Stage stage, int parameters) {
        if (stage instanceof Bfgs && parameters > MOST_BFGS_PARAMETERS) {
            throw new ModelException(
                    "bfgs handles up to " + MOST_BFGS_PARAMETERS + " parameters, not " + parameters + "; use lbfgs");
        }
    }

    /** The mask marks the weights that were drawn at random, if this stage is the first to move them. */
static Search search(Stage stage, Landscape landscape, Box box, boolean[] drawn) {
        if (stage instanceof Adam adam) {
            return new AdamSearch(landscape, box, adam.settings(drawn));
        }
        return new QuasiNewtonSearch(
                landscape,
                box,
                stage instanceof Lbfgs lbfgs ? new LimitedMemory(lbfgs.memory()) : new DenseInverse(box.size()));
    }
}
