package dev.costate.training;

import dev.costate.ode.ModelException;
import dev.costate.training.internal.optimise.LimitedMemoryInverseHessian;
import dev.costate.training.internal.optimise.QuasiNewtonOptimiser;
import dev.costate.training.internal.stage.StageSettings;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Consumer;

/** Limited-memory BFGS with a Wolfe line search. Choose it to finish: it converges fast, and stops when it gains nothing. */
public final class Lbfgs implements Stage {
    private final int iterations;
    private int memory = 50;
    private OptionalDouble horizon = OptionalDouble.empty();
    private OptionalDouble tolerance = OptionalDouble.empty();

    private Lbfgs(int iterations) {
        this.iterations = Stages.checkedIterations(iterations);
    }

    private Lbfgs(Lbfgs original) {
        iterations = original.iterations;
        memory = original.memory;
        horizon = original.horizon;
        tolerance = original.tolerance;
    }

    /** Remembers 50 steps, which costs nothing beside a gradient. */
    public static Lbfgs iterations(int iterations) {
        return new Lbfgs(iterations);
    }

    /** Lower it only when two copies of the parameters for each step take too much memory. */
    public Lbfgs memory(int steps) {
        if (steps < 1) {
            throw new ModelException("L-BFGS must remember at least 1 step, not " + steps);
        }
        return changed(copy -> copy.memory = steps);
    }

    /**
     * The stage ends once ten iterations have each gained, on average, less than this share of the cost. The default is
     * ten times the solver's rtol, so that one setting says how exact the whole job is, or 0 with fixed steps.
     */
    public Lbfgs tolerance(double share) {
        return changed(copy -> copy.tolerance = Stages.checkedTolerance(share));
    }

    @Override
    public Lbfgs until(double stop) {
        return changed(copy -> copy.horizon = Stages.checkedHorizon(stop));
    }

    public int memory() {
        return memory;
    }

    @Override
    public int iterations() {
        return iterations;
    }

    @Override
    public OptionalDouble horizon() {
        return horizon;
    }

    @Override
    public String name() {
        return "lbfgs";
    }

    StageSettings settings() {
        return new StageSettings(
                this,
                List.of((double) memory, tolerance.orElse(Double.NaN)),
                Integer.MAX_VALUE,
                Integer.MAX_VALUE,
                /* accuracy= */ 0,
                (costFunctions, bounds, drawn, solver) -> new QuasiNewtonOptimiser(
                        costFunctions,
                        bounds,
                        new LimitedMemoryInverseHessian(memory),
                        Stages.tolerance(tolerance, solver)));
    }

    private Lbfgs changed(Consumer<Lbfgs> change) {
        Lbfgs copy = new Lbfgs(this);
        change.accept(copy);
        return copy;
    }
}
