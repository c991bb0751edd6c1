package dev.costate.training;

/** One optimiser, run for a number of iterations. Each stage starts from the best parameters found so far. */
public sealed interface Stage permits Adam, Lbfgs, Bfgs {
    /** The optimiser's name in a model file. */
    String name();

    /** The most iterations that it takes. */
    int iterations();
}
