package dev.costate.training;

import dev.costate.ode.ModelException;
import dev.costate.ode.Solver;
import dev.costate.training.internal.optimise.QuasiNewtonOptimiser;
import dev.costate.training.internal.stage.StageSettings;
import java.util.List;
import java.util.OptionalDouble;

/** The checks that the public stages share, and the way from a list of them to their hidden settings. */
final class Stages {
    private Stages() {}

    static int checkedIterations(int iterations) {
        if (iterations < 0) {
            throw new ModelException("the number of iterations must not be negative, but is " + iterations);
        }
        return iterations;
    }

    static OptionalDouble checkedHorizon(double stop) {
        if (!Double.isFinite(stop)) {
            throw new ModelException("a stage's horizon must be a finite time, not " + stop);
        }
        return OptionalDouble.of(stop);
    }

    static OptionalDouble checkedTolerance(double share) {
        if (!(share >= 0 && share < 1)) {
            throw new ModelException("a stage's tolerance must be from 0 to below 1, not " + share);
        }
        return OptionalDouble.of(share);
    }

    /** Without any stage, one of no iterations still evaluates the start. */
    static List<StageSettings> settings(List<Stage> stages) {
        if (stages.isEmpty()) {
            return List.of(Lbfgs.iterations(0).settings());
        }
        return stages.stream().map(Stages::settings).toList();
    }

    private static StageSettings settings(Stage stage) {
        if (stage instanceof Adam adam) {
            return adam.settings();
        }
        return stage instanceof Lbfgs lbfgs ? lbfgs.settings() : ((Bfgs) stage).settings();
    }

    static QuasiNewtonOptimiser.Tolerance tolerance(OptionalDouble chosen, Solver solver) {
        double usual = solver.fixedStep() > 0 ? 0 : 10 * solver.rtol();
        return new QuasiNewtonOptimiser.Tolerance(chosen.orElse(usual), chosen.isPresent(), solver.rtol());
    }
}
