package dev.costate.training;

import dev.costate.training.internal.optimise.DenseInverseHessian;
import dev.costate.training.internal.optimise.QuasiNewtonOptimiser;
import dev.costate.training.internal.stage.StageSettings;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Consumer;

/** BFGS with a full matrix and a Wolfe line search. Choose it over {@link Lbfgs} for up to a few hundred parameters. */
public final class Bfgs implements Stage {
    /** With this many parameters the matrix takes 200 MB. */
    private static final int MOST_PARAMETERS = 5000;

    private final int iterations;
    private OptionalDouble horizon = OptionalDouble.empty();
    private OptionalDouble tolerance = OptionalDouble.empty();

    private Bfgs(int iterations) {
        this.iterations = Stages.checkedIterations(iterations);
    }

    private Bfgs(Bfgs original) {
        iterations = original.iterations;
        horizon = original.horizon;
        tolerance = original.tolerance;
    }

    public static Bfgs iterations(int iterations) {
        return new Bfgs(iterations);
    }

    /**
     * The stage ends once ten iterations have each gained, on average, less than this share of the cost. The default is
     * ten times the solver's rtol, or 0 with fixed steps.
     */
    public Bfgs tolerance(double share) {
        return changed(copy -> copy.tolerance = Stages.checkedTolerance(share));
    }

    @Override
    public int iterations() {
        return iterations;
    }

    @Override
    public String name() {
        return "bfgs";
    }

    @Override
    public Bfgs until(double stop) {
        return changed(copy -> copy.horizon = Stages.checkedHorizon(stop));
    }

    @Override
    public OptionalDouble horizon() {
        return horizon;
    }

    StageSettings settings() {
        return new StageSettings(
                this,
                List.of(tolerance.orElse(Double.NaN)),
                Integer.MAX_VALUE,
                MOST_PARAMETERS,
                /* accuracy= */ 0,
                (costFunctions, bounds, drawn, solver) -> new QuasiNewtonOptimiser(
                        costFunctions,
                        bounds,
                        new DenseInverseHessian(bounds.size()),
                        Stages.tolerance(tolerance, solver)));
    }

    private Bfgs changed(Consumer<Bfgs> change) {
        Bfgs copy = new Bfgs(this);
        change.accept(copy);
        return copy;
    }
}
