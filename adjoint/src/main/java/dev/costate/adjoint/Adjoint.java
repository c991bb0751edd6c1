package dev.costate.adjoint;

import dev.costate.adjoint.internal.problem.GradientMethod;
import dev.costate.common.Suggestions;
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

    final GradientMethod method;

    /** How many steps the checkpointed method stores at a time. It is 0 for the other methods. */
    final int storedSteps;

    private Adjoint(GradientMethod method, int storedSteps) {
        this.method = method;
        this.storedSteps = storedSteps;
    }

    /** The continuous adjoint over the stored interpolant of the whole run. The default. */
    public static Adjoint interpolating() {
        return new Adjoint(GradientMethod.INTERPOLATING, 0);
    }

    /** The {@linkplain #checkpointed(int) checkpointed adjoint} that stores 256 steps at a time. */
    public static Adjoint checkpointed() {
        return checkpointed(DEFAULT_STORED_STEPS);
    }

    /** The continuous adjoint, storing this many steps at a time and solving for the others again. Choose it for long runs. */
    public static Adjoint checkpointed(int storedSteps) {
        if (storedSteps < FEWEST_STORED_STEPS) {
            throw new ModelException(
                    "the checkpointed adjoint stores at least " + FEWEST_STORED_STEPS + " steps, not " + storedSteps);
        }
        return new Adjoint(GradientMethod.CHECKPOINTED, storedSteps);
    }

    /**
     * The exact gradient of the steps that were taken, with their ends held fixed. Choose it with fixed steps. It has no
     * error control, so on adaptive steps it is compared with the interpolating adjoint, and warns if they differ.
     */
    public static Adjoint discrete() {
        return new Adjoint(GradientMethod.DISCRETE, 0);
    }

    /**
     * The continuous adjoint, solving for the states backward instead of storing them. Choose it only for dynamics that are
     * stable in reverse, which damped ones are not. {@link Gradient#warnings} says when the states drift.
     */
    public static Adjoint backsolve() {
        return new Adjoint(GradientMethod.BACKSOLVE, 0);
    }

    /** Forward sensitivities, which store nothing. Choose it for a few parameters and states: its time grows with their number. */
    public static Adjoint forward() {
        return new Adjoint(GradientMethod.FORWARD, 0);
    }

    /** The method that a model file means by this name. */
    public static Adjoint named(String name) {
        List<Adjoint> all = List.of(interpolating(), checkpointed(), discrete(), backsolve(), forward());
        for (Adjoint adjoint : all) {
            if (adjoint.name().equals(name)) {
                return adjoint;
            }
        }
        throw new ModelException(Suggestions.unknown(
                "adjoint", name, all.stream().map(Adjoint::name).toList()));
    }

    /** What a model file calls this method. */
    public String name() {
        return method.name().toLowerCase(Locale.ROOT);
    }

    @Override
    public String toString() {
        return name();
    }
}
