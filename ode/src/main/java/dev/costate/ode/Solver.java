package dev.costate.ode;

import dev.costate.common.Suggestions;
import java.io.Serializable;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An immutable choice of method and step control. Each method that takes an argument returns a changed copy. */
public final class Solver implements Serializable {
    /** Rounding swamps the error estimate below this. */
    private static final double TIGHTEST_RTOL = 1e-16;

    private record Tolerance(double relative, double absolute) implements Serializable {}

    private Method method;
    private Tolerance tolerance = new Tolerance(1e-6, 1e-8);
    private Map<String, Tolerance> byState = Map.of();
    private double fixedStep;
    private double initialStep;
    private double maxStep = Double.POSITIVE_INFINITY;
    private long maxSteps;
    private @Nullable Duration wallTime;

    private Solver(Method method) {
        this.method = method;
    }

    /** With rtol 1e-6 and atol 1e-8. */
    public static Solver of(Method method) {
        return new Solver(method);
    }

    public static Solver tsit5() {
        return of(Method.tsit5());
    }

    /** The same tolerances and limits with another method. */
    public Solver method(Method other) {
        Objects.requireNonNull(other);
        return changed(copy -> copy.method = other);
    }

    /** Each step keeps the root mean square of error / (atol + rtol |state|) below 1. */
    public Solver tolerances(double rtol, double atol) {
        return changed(copy -> copy.tolerance = checked(rtol, atol));
    }

    /** Gives one state its own tolerances. Choose it when a state is far smaller or larger than the others. */
    public Solver tolerances(String state, double rtol, double atol) {
        Map<String, Tolerance> more = new LinkedHashMap<>(byState);
        more.put(state, checked(rtol, atol));
        return changed(copy -> copy.byState = more);
    }

    /** Takes steps of this size, shortens the last, and ignores the tolerances. Choose it to match a fixed-step simulator. */
    public Solver fixedStep(double step) {
        return changed(copy -> copy.fixedStep = positive("the step", step));
    }

    /** The first step to try. Without it, one is guessed from the rates. */
    public Solver initialStep(double step) {
        return changed(copy -> copy.initialStep = positive("the initial step", step));
    }

    /** The longest adaptive step. Choose it when a rate has a smooth feature so brief that a step could miss it. */
    public Solver maxStep(double step) {
        return changed(copy -> copy.maxStep = positive("the maximum step", step));
    }

    /**
     * The most steps that a run may attempt before it fails. Without it, an adaptive run may attempt a million between one
     * clock tick and the next, and a fixed-step run any number.
     */
    public Solver maxSteps(long steps) {
        if (steps < 1) {
            throw new ModelException("the step budget must be at least 1, not " + steps);
        }
        return changed(copy -> copy.maxSteps = steps);
    }

    /** How long a run may take before it fails. Where it then ends depends on the machine. */
    public Solver wallTime(Duration budget) {
        if (budget.isNegative() || budget.isZero()) {
            throw new ModelException("the wall-time budget must be positive, not " + budget);
        }
        return changed(copy -> copy.wallTime = budget);
    }

    public Method method() {
        return method;
    }

    public double rtol() {
        return tolerance.relative();
    }

    public double atol() {
        return tolerance.absolute();
    }

    public double rtol(String state) {
        return byState.getOrDefault(state, tolerance).relative();
    }

    public double atol(String state) {
        return byState.getOrDefault(state, tolerance).absolute();
    }

    /** The fixed step, or 0 if steps adapt. */
    public double fixedStep() {
        return fixedStep;
    }

    /** The first step, or 0 if it is guessed. */
    public double initialStep() {
        return initialStep;
    }

    public double maxStep() {
        return maxStep;
    }

    /** The step budget, or 0 if none was set. */
    public long maxSteps() {
        return maxSteps;
    }

    public Optional<Duration> wallTime() {
        return Optional.ofNullable(wallTime);
    }

    /** Refuses settings that do not fit a model. */
    void requireSuits(Model model) {
        if (!method.isAdaptive() && fixedStep == 0) {
            throw new ModelException(method.name()
                    + " takes fixed steps, so it needs their size: solve.step in a model file, or Solver.fixedStep");
        }
        for (String state : byState.keySet()) {
            if (!model.stateNames().contains(state)) {
                throw new ModelException(
                        "tolerances are given for an " + Suggestions.unknown("state", state, model.stateNames()));
            }
        }
    }

    private static Tolerance checked(double rtol, double atol) {
        if (!(rtol == 0 || (rtol >= TIGHTEST_RTOL && rtol < 1))) {
            throw new ModelException("rtol must be 0, or from " + TIGHTEST_RTOL + " to below 1, not " + rtol);
        }
        if (!(atol >= 0 && Double.isFinite(atol) && rtol + atol > 0)) {
            throw new ModelException("atol must be a positive number, or 0 when rtol is positive, not " + atol);
        }
        return new Tolerance(rtol, atol);
    }

    private static double positive(String what, double value) {
        if (!(value > 0 && Double.isFinite(value))) {
            throw new ModelException(what + " must be a positive number, not " + value);
        }
        return value;
    }

    private Solver changed(Consumer<Solver> change) {
        Solver copy = new Solver(method);
        copy.tolerance = tolerance;
        copy.byState = byState;
        copy.fixedStep = fixedStep;
        copy.initialStep = initialStep;
        copy.maxStep = maxStep;
        copy.maxSteps = maxSteps;
        copy.wallTime = wallTime;
        change.accept(copy);
        return copy;
    }
}
