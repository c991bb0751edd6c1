package dev.costate.training;

import dev.costate.ode.Parameters;
import dev.costate.training.internal.Point;
import dev.costate.training.internal.Vectors;
import java.util.OptionalDouble;

/** The state of training after an iteration. Iteration 0 is the start. */
public final class Iteration {
    private final int index;
    private final int planned;
    private final String optimizer;
    private final double cost;
    private final double gradientNorm;
    private final Parameters parameters;
    private final int diverged;
    private final OptionalDouble validationCost;

    Iteration(
            int index,
            int planned,
            String optimizer,
            Point point,
            Parameters parameters,
            OptionalDouble validationCost) {
        this.validationCost = validationCost;
        diverged = point.diverged();
        this.index = index;
        this.planned = planned;
        this.optimizer = optimizer;
        this.parameters = parameters;
        cost = point.cost();
        gradientNorm = Vectors.norm(point.gradient());
    }

    /** Counts through all stages. */
    public int index() {
        return index;
    }

    /** The index of the last iteration, unless a stage ends early. */
    public int planned() {
        return planned;
    }

    /** The stage's {@link Stage#name}, or {@code start}. */
    public String optimizer() {
        return optimizer;
    }

    /** How many scenarios diverged, and are left out of the cost. */
    public int diverged() {
        return diverged;
    }

    /** The cost of the held-out scenarios, at every tenth iteration. It is infinite if any of them diverges. */
    public OptionalDouble validationCost() {
        return validationCost;
    }

    /** Over this iteration's batch and horizon. */
    public double cost() {
        return cost;
    }

    public double gradientNorm() {
        return gradientNorm;
    }

    public Parameters parameters() {
        return parameters;
    }
}
