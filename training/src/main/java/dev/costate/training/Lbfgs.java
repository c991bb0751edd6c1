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

    /** Remembers 10 steps, as most implementations do. */
    public static Lbfgs iterations(int iterations) {
        return new Lbfgs(iterations, 10, OptionalDouble.empty());
    }

    /** A longer memory, such as 50, costs nothing beside a gradient, and reaches a lower cost in as many iterations. */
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
