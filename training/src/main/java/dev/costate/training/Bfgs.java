package dev.costate.training;

import java.util.OptionalDouble;

/** BFGS with a full matrix and a Wolfe line search. Choose it over {@link Lbfgs} for up to a few hundred parameters. */
public final class Bfgs implements Stage {
    private final int iterations;
    private final OptionalDouble horizon;
    private final OptionalDouble tolerance;

    private Bfgs(int iterations, OptionalDouble horizon, OptionalDouble tolerance) {
        this.tolerance = tolerance;
        this.horizon = horizon;
        this.iterations = Stages.checkedIterations(iterations);
    }

    public static Bfgs iterations(int iterations) {
        return new Bfgs(iterations, OptionalDouble.empty(), OptionalDouble.empty());
    }

    /** As {@link Lbfgs#tolerance(double)}. */
    public Bfgs tolerance(double share) {
        return new Bfgs(iterations, horizon, Stages.checkedTolerance(share));
    }

    OptionalDouble tolerance() {
        return tolerance;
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
        return new Bfgs(iterations, Stages.checkedHorizon(stop), tolerance);
    }

    @Override
    public OptionalDouble horizon() {
        return horizon;
    }
}
