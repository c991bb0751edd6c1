package dev.costate.training;

import java.util.OptionalDouble;

/** One optimiser, run for a number of iterations. Each stage starts from the best parameters found so far. */
public sealed interface Stage permits Adam, Lbfgs, Bfgs {
    /** The optimiser's name in a model file. */
    String name();

    /** The most iterations that it takes. */
    int iterations();

    /** The same stage on runs that end at this time. Choose a short horizon first when the untrained loop drifts far. */
    Stage until(double stop);

    /** Empty if the runs cover their whole span. */
    OptionalDouble horizon();
}
