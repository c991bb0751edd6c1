package dev.costate.training;

import dev.costate.ode.Parameters;
import dev.costate.training.internal.optimise.Iterate;
import java.util.OptionalDouble;

/** The state of training after an iteration. Iteration 0 is the start. */
public final class Iteration {
    /** The best point of the stage so far. */
    final Iterate best;

    private final TrainingResult.Loss loss;
    private final int planned;
    private final Parameters parameters;

    Iteration(TrainingResult.Loss loss, int planned, Parameters parameters, Iterate best) {
        this.loss = loss;
        this.planned = planned;
        this.parameters = parameters;
        this.best = best;
    }

    /** Counts through all stages. */
    public int index() {
        return loss.iteration();
    }

    /** The index of the last iteration, unless a stage ends early. */
    public int planned() {
        return planned;
    }

    /** The stage's {@link Stage#name}, or {@code start}. */
    public String optimizer() {
        return loss.optimizer();
    }

    /** How many scenarios diverged, and are left out of the cost. */
    public int diverged() {
        return loss.diverged();
    }

    /** The cost of the held-out scenarios, at every tenth iteration. It is infinite if any of them diverges. */
    public OptionalDouble validationCost() {
        return loss.validationCost();
    }

    /** Over this iteration's batch and horizon. */
    public double cost() {
        return loss.cost();
    }

    public double gradientNorm() {
        return loss.gradientNorm();
    }

    public Parameters parameters() {
        return parameters;
    }
}
