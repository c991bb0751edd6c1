package dev.costate.adjoint;

import dev.costate.adjoint.internal.Strategy;
import dev.costate.autodiff.internal.Spelling;
import dev.costate.ode.ModelException;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;

/**
 * How an {@link Objective} computes its gradient. Every method follows events, resets, clocks and switches. All but
 * {@link #discrete} approximate the gradient of the exact solution, under error control of their own.
 */
public final class Adjoint implements Serializable {
    private static final int DEFAULT_STORED_STEPS = 256;
    private static final int FEWEST_STORED_STEPS = 4;

    final Strategy strategy;

    private Adjoint(Strategy.Kind kind, int storedSteps) {
        strategy = new Strategy(kind, storedSteps);
    }

    /** The continuous adjoint over the stored interpolant of the whole run. The default. */
    public static Adjoint interpolating() {
        return new Adjoint(Strategy.Kind.INTERPOLATING, 0);
    }

    /** As {@link #checkpointed(int)} with 256 steps. */
    public static Adjoint checkpointed() {
        return checkpointed(DEFAULT_STORED_STEPS);
    }

    /** The same adjoint, storing this many steps of a run at a time and solving for the others again. Choose it for long runs. */
    public static Adjoint checkpointed(int storedSteps) {
        if (storedSteps < FEWEST_STORED_STEPS) {
            throw new ModelException(
                    "the checkpointed adjoint stores at least " + FEWEST_STORED_STEPS + " steps, not " + storedSteps);
        }
        return new Adjoint(Strategy.Kind.CHECKPOINTED, storedSteps);
    }

    /**
     * The exact gradient of the steps that were taken, with their ends held fixed. Choose it with fixed steps. It has no
     * error control, so give an adaptive run that may rest at an equilibrium a maximum step.
     */
    public static Adjoint discrete() {
        return new Adjoint(Strategy.Kind.DISCRETE, 0);
    }

    /**
     * The continuous adjoint, solving for the states backward instead of storing them. Choose it only for dynamics that are
     * stable in reverse, which damped ones are not. {@link Gradient#warnings} says when the states drift.
     */
    public static Adjoint backsolve() {
        return new Adjoint(Strategy.Kind.BACKSOLVE, 0);
    }

    /** Forward sensitivities, which store nothing. Choose it for a few parameters and states: its time grows with their number. */
    public static Adjoint forward() {
        return new Adjoint(Strategy.Kind.FORWARD, 0);
    }

    /** The method that a model file means by this name. */
    public static Adjoint named(String name) {
        List<Adjoint> all = List.of(interpolating(), checkpointed(), discrete(), backsolve(), forward());
        return all.stream()
                .filter(method -> method.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new ModelException(Spelling.unknown(
                        "adjoint", name, all.stream().map(Adjoint::name).toList())));
    }

    public String name() {
        return strategy.kind().name().toLowerCase(Locale.ROOT);
    }

    @Override
    public String toString() {
        return name();
    }
}
