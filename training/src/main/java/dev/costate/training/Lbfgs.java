package dev.costate.training;

import java.util.OptionalDouble;

/** Limited-memory BFGS with a Wolfe line search. Choose it to finish: it converges fast, and stops when it gains nothing. */
public final class Lbfgs implements Stage {
    private final int iterations;
    private final int memory;
    private final OptionalDouble horizon;
    private final OptionalDouble tolerance;

    private Lbfgs(int iterations, int memory, OptionalDouble horizon, OptionalDouble tolerance) {
        if (memory < 1) {
            throw new IllegalArgumentException("L-BFGS must remember at least 1 step, not " + memory);
        }
        this.iterations = Stages.checkedIterations(iterations);
        this.memory = memory;
        this.horizon = horizon;
        this.tolerance = tolerance;
    }

    /** Remembers 50 steps, which costs nothing beside a gradient. */
    public static Lbfgs iterations(int iterations) {
        return new Lbfgs(iterations, 50, OptionalDouble.empty(), OptionalDouble.empty());
    }

    /** Lower it only when two copies of the parameters for each step take too much memory. */
    public Lbfgs memory(int steps) {
        return new Lbfgs(iterations, steps, horizon, tolerance);
    }

    /**
     * The stage ends once ten iterations have each gained, on average, less than this share of the cost. The default is
     * ten times the solver's rtol, so that one setting says how exact the whole job is, or 0 with fixed steps.
     */
    public Lbfgs tolerance(double share) {
        return new Lbfgs(iterations, memory, horizon, Stages.checkedTolerance(share));
    }

    @Override
    public Lbfgs until(double stop) {
        return new Lbfgs(iterations, memory, Stages.checkedHorizon(stop), tolerance);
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

    OptionalDouble tolerance() {
        return tolerance;
    }
}
