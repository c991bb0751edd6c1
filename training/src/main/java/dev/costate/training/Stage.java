package dev.costate.training;

import java.util.List;
import java.util.OptionalDouble;

/** One optimiser, run for a number of iterations. Each stage starts from the best parameters found so far. */
public sealed interface Stage permits Adam, Lbfgs, Bfgs {
    /** The number of iterations of a stage for which none is given. */
    int DEFAULT_ITERATIONS = 100;

    /** The stages of a training that names none: Adam at {@link Adam#DEFAULT_RATE}, and then L-BFGS. */
    static List<Stage> defaults() {
        return List.of(Adam.rate(Adam.DEFAULT_RATE), Lbfgs.iterations(DEFAULT_ITERATIONS));
    }

    /** The optimiser's name in a model file. */
    String name();

    /** The most iterations that it takes. */
    int iterations();

    /** The same stage on runs that end at this time. Choose a short horizon first when the untrained loop drifts far. */
    Stage until(double stop);

    /** Empty if the runs cover their whole span. */
    OptionalDouble horizon();
}
