package dev.costate.training;

import dev.costate.ode.Parameters;
import dev.costate.ode.Run;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a training run found. */
public final class TrainingResult {
    /** One row of the loss history, as in {@link Iteration}. */
    public record Loss(int iteration, String optimizer, double cost, double gradientNorm) {
        static Loss of(Iteration iteration) {
            return new Loss(iteration.index(), iteration.optimizer(), iteration.cost(), iteration.gradientNorm());
        }
    }

    private final Parameters parameters;
    private final double cost;
    private final List<Run> runs;
    private final List<Loss> history;
    private final int evaluations;
    private final boolean vectorised;
    private final double seconds;
    private final @Nullable String failure;

    TrainingResult(
            Parameters parameters,
            double cost,
            List<Run> runs,
            List<Loss> history,
            int evaluations,
            boolean vectorised,
            double seconds,
            @Nullable String failure) {
        this.parameters = parameters;
        this.cost = cost;
        this.runs = runs;
        this.history = List.copyOf(history);
        this.evaluations = evaluations;
        this.vectorised = vectorised;
        this.seconds = seconds;
        this.failure = failure;
    }

    /** The best parameters of any iteration. */
    public Parameters parameters() {
        return parameters;
    }

    /** The cost at those parameters. */
    public double cost() {
        return cost;
    }

    public double initialCost() {
        return history.get(0).cost();
    }

    /** Every scenario, simulated at the best parameters. */
    public List<Run> runs() {
        return runs;
    }

    /** The start, and then each iteration. */
    public List<Loss> history() {
        return history;
    }

    public int iterations() {
        return history.size() - 1;
    }

    /** The number of gradients computed, line searches and failures included. */
    public int evaluations() {
        return evaluations;
    }

    /** Whether the last gradient ran on SIMD code. */
    public boolean vectorised() {
        return vectorised;
    }

    public double seconds() {
        return seconds;
    }

    /** Why a stage had to give up: every step that it tried made a solve fail. The best parameters are still valid. */
    public Optional<String> failure() {
        return Optional.ofNullable(failure);
    }
}
