package dev.costate.training;

/** BFGS with a full matrix and a Wolfe line search. Choose it over {@link Lbfgs} for up to a few hundred parameters. */
public final class Bfgs implements Stage {
    private final int iterations;

    private Bfgs(int iterations) {
        this.iterations = Stages.checkedIterations(iterations);
    }

    public static Bfgs iterations(int iterations) {
        return new Bfgs(iterations);
    }

    @Override
    public int iterations() {
        return iterations;
    }

    @Override
    public String name() {
        return "bfgs";
    }
}
