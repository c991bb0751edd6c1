package dev.costate.training;

/** Limited-memory BFGS with a Wolfe line search. Choose it to finish: it converges fast, and stops when it gains nothing. */
public final class Lbfgs implements Stage {
    private final int iterations;
    private final int memory;

    private Lbfgs(int iterations, int memory) {
        if (memory < 1) {
            throw new IllegalArgumentException("L-BFGS must remember at least 1 step, not " + memory);
        }
        this.iterations = Stages.checkedIterations(iterations);
        this.memory = memory;
    }

    /** Remembers 50 steps, which costs nothing beside a gradient. */
    public static Lbfgs iterations(int iterations) {
        return new Lbfgs(iterations, 50);
    }

    /** Lower it only when two copies of the parameters for each step take too much memory. */
    public Lbfgs memory(int steps) {
        return new Lbfgs(iterations, steps);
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
}
