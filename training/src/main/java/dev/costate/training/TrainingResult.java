package dev.costate.training;

import dev.costate.ode.Parameters;
import dev.costate.ode.Run;
import dev.costate.training.internal.run.TrainingOutcome;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/** What a training run found. */
public final class TrainingResult {
    /** One row of the loss history. Each number has the meaning that it has in {@link Iteration}. */
    public record Loss(
            int iteration,
            String optimizer,
            double cost,
            double gradientNorm,
            int diverged,
            OptionalDouble validationCost) {}

    final TrainingOutcome outcome;

    TrainingResult(TrainingOutcome outcome) {
        this.outcome = outcome;
    }

    /** The best parameters: those with the fewest diverging scenarios, and of these the cheapest. */
    public Parameters parameters() {
        return outcome.parameters();
    }

    /** The cost at the best parameters. */
    public double cost() {
        return outcome.best().cost();
    }

    /** How many scenarios diverge at the best parameters. They are left out of the cost, and {@link #failure} says so. */
    public int diverged() {
        return outcome.best().diverged();
    }

    /** The cost of the held-out scenarios at the best parameters. It is infinite if any of them diverges. */
    public OptionalDouble validationCost() {
        return outcome.validationCost();
    }

    /** The cost at the best parameters by an independent, stricter solve. If it differs much from {@link #cost}, a warning says so. */
    public double checkedCost() {
        return outcome.checkedCost();
    }

    /** Whether the last stage ended at a minimum, as far as its tolerance can tell. Running out of iterations is no failure. */
    public boolean converged() {
        return lastEnding().converged();
    }

    /** Why the last stage ended. */
    public String reason() {
        return lastEnding().reason();
    }

    /** Why each stage ended, for those that were reached. A checkpoint of format 1 does not tell of the stages before its own. */
    public List<Ending> endings() {
        return outcome.endings();
    }

    /** Reasons to doubt the result, and what went wrong on the way. A sound run has none. */
    public List<String> warnings() {
        return outcome.warnings();
    }

    public double initialCost() {
        return history().get(0).cost();
    }

    /** Every scenario, simulated at the best parameters. */
    public List<Run> runs() {
        return outcome.runs();
    }

    /** The start, and then each iteration. */
    public List<Loss> history() {
        return outcome.history();
    }

    public int iterations() {
        return history().size() - 1;
    }

    /** The number of gradients computed, line searches and failures included. */
    public int evaluations() {
        return outcome.effort().evaluations();
    }

    /** Whether the last gradient ran on SIMD code. */
    public boolean vectorised() {
        return outcome.effort().vectorised();
    }

    public double seconds() {
        return outcome.effort().seconds();
    }

    /** Why a stage had to give up, or which scenarios still diverge. The best parameters are still valid. */
    public Optional<String> failure() {
        return Optional.ofNullable(outcome.failure());
    }

    private Ending lastEnding() {
        return endings().get(endings().size() - 1);
    }
}
