package dev.costate.training;

import java.util.OptionalDouble;

/** Limited-memory BFGS with a Wolfe line search. Choose it to finish: it converges fast, and stops when it gains nothing. */
public final class Lbfgs implements Stage {
    private final int iterations;
private final OptionalDouble horizon;
    private final int memory;

    private Lbfgs(int iterations, int memory, OptionalDouble horizon) {
this.horizon = horizon;
        if (memory < 1) {
            throw new IllegalArgumentException("L-BFGS must remember at least 1 step, not " + memory);
        }
        this.iterations = Stages.checkedIterations(iterations);
        this.memory = memory;
    }

    /** Remembers 50 steps, which costs nothing beside a gradient. */
    public static Lbfgs iterations(int iterations) {
        return new Lbfgs(iterations, 50, OptionalDouble.empty());
    }

    /** Lower it only when two copies of the parameters for each step take too much memory. */
    public Lbfgs memory(int steps) {
        return new Lbfgs(iterations, steps, horizon);
    }

    public int memory() {
        return memory;
    }

    @Override
    public int iterations() {
        return iterations;
    }

    @Override
    public String name() {
        return "lbfgs";
    }

    @Override
    public Lbfgs until(double stop) {
        return new Lbfgs(iterations, memory, Stages.checkedHorizon(stop));
    }

    @Override
    public OptionalDouble horizon() {
        return horizon;
    }
}
