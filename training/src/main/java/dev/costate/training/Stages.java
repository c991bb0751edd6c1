package dev.costate.training;

import dev.costate.ode.ModelException;
import dev.costate.training.internal.AdamSearch;
import dev.costate.training.internal.Box;
import dev.costate.training.internal.DenseInverse;
import dev.costate.training.internal.Landscape;
import dev.costate.training.internal.LimitedMemory;
import dev.costate.training.internal.QuasiNewtonSearch;
import dev.costate.training.internal.Search;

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

    static void requireSuitable(Stage stage, int parameters) {
        if (stage instanceof Bfgs && parameters > MOST_BFGS_PARAMETERS) {
            throw new ModelException(
                    "bfgs handles up to " + MOST_BFGS_PARAMETERS + " parameters, not " + parameters + "; use lbfgs");
        }
    }

    static Search search(Stage stage, Landscape landscape, Box box) {
        if (stage instanceof Adam adam) {
            return new AdamSearch(landscape, box, adam.rate());
        }
        return new QuasiNewtonSearch(
                landscape,
                box,
                stage instanceof Lbfgs lbfgs ? new LimitedMemory(lbfgs.memory()) : new DenseInverse(box.size()));
    }
}
