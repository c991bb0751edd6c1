package dev.costate.training;

import dev.costate.ode.Parameters;
import dev.costate.ode.Run;
import dev.costate.training.internal.Point;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** What a training run found. */
public final class TrainingResult {
    /** One row of the loss history, as in {@link Iteration}. */
    public record Loss(
            int iteration,
            String optimizer,
            double cost,
            double gradientNorm,
            int diverged,
            OptionalDouble validationCost) {
        static Loss of(Iteration iteration) {
            return new Loss(
                    iteration.index(),
                    iteration.optimizer(),
                    iteration.cost(),
                    iteration.gradientNorm(),
                    iteration.diverged(),
                    iteration.validationCost());
        }
    }

    record Effort(int evaluations, boolean vectorised, double seconds) {}

    private final Parameters parameters;
    private final Point best;
    private final OptionalDouble validationCost;
    private final List<Run> runs;
    private final List<Loss> history;
    private final Effort effort;
    private final List<String> warnings;
    private final @Nullable String failure;

    TrainingResult(
            Parameters parameters,
            Point best,
            OptionalDouble validationCost,
            List<Run> runs,
            List<Loss> history,
            Effort effort,
            List<String> warnings,
            @Nullable String failure) {
        this.parameters = parameters;
        this.best = best;
        this.validationCost = validationCost;
        this.runs = runs;
        this.history = List.copyOf(history);
        this.effort = effort;
        this.warnings = List.copyOf(warnings);
        this.failure = failure;
    }

    /** The best parameters: those with the fewest diverging scenarios, and of these the cheapest. */
    public Parameters parameters() {
        return parameters;
    }

    /** The cost at those parameters. */
    public double cost() {
        return best.cost();
    }

    /** How many scenarios diverge at those parameters. They are left out of the cost, and {@link #failure} says so. */
    public int diverged() {
        return best.diverged();
    }

    /** The cost of the held-out scenarios at those parameters. It is infinite if any of them diverges. */
    public OptionalDouble validationCost() {
        return validationCost;
    }

    /** What happened on the way that does not spoil the result. */
    public List<String> warnings() {
        return warnings;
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
        return effort.evaluations();
    }

    /** Whether the last gradient ran on SIMD code. */
    public boolean vectorised() {
        return effort.vectorised();
    }

    public double seconds() {
        return effort.seconds();
    }

    /** Why a stage had to give up, or which scenarios still diverge. The best parameters are still valid. */
    public Optional<String> failure() {
        return Optional.ofNullable(failure);
    }
}
