package dev.costate.ode;

import java.io.Serializable;

/** An immutable choice of method and step control. */
public final class Solver implements Serializable {
    /** Rounding swamps the error estimate below this. */
    private static final double TIGHTEST_RTOL = 1e-16;

    private final Method method;
    private double rtol = 1e-6;
    private double atol = 1e-8;
    private double fixedStep;
    private long maxSteps = 1_000_000;

    private Solver(Method method) {
        this.method = method;
    }

    /** With rtol 1e-6, atol 1e-8 and a budget of a million steps. */
    public static Solver of(Method method) {
        return new Solver(method);
    }

    public static Solver tsit5() {
        return of(Method.tsit5());
    }

    /** Each step keeps the root mean square of error / (atol + rtol |state|) below 1. */
    public Solver tolerances(double rtol, double atol) {
        if (!(rtol == 0 || (rtol >= TIGHTEST_RTOL && rtol < 1))) {
            throw new ModelException("rtol must be 0, or from " + TIGHTEST_RTOL + " to below 1, not " + rtol);
        }
        if (!(atol >= 0 && Double.isFinite(atol) && rtol + atol > 0)) {
            throw new ModelException("atol must be a positive number, or 0 when rtol is positive, not " + atol);
        }
        Solver changed = copy();
        changed.rtol = rtol;
        changed.atol = atol;
        return changed;
    }

    /** Takes steps of this size, shortens the last, and ignores the tolerances. Choose it to match a fixed-step simulator. */
    public Solver fixedStep(double step) {
        if (!(step > 0 && Double.isFinite(step))) {
            throw new ModelException("the step must be a positive number, not " + step);
        }
        Solver changed = copy();
        changed.fixedStep = step;
        return changed;
    }

    /** The most steps that a run may attempt before it fails. */
    public Solver maxSteps(long steps) {
        if (steps < 1) {
            throw new ModelException("the step budget must be at least 1, not " + steps);
        }
        Solver changed = copy();
        changed.maxSteps = steps;
        return changed;
    }

    public Method method() {
        return method;
    }

    public double rtol() {
        return rtol;
    }

    public double atol() {
        return atol;
    }

    /** The fixed step, or 0 if steps adapt. */
    public double fixedStep() {
        return fixedStep;
    }

    public long maxSteps() {
        return maxSteps;
    }

    private Solver copy() {
        Solver copy = new Solver(method);
        copy.rtol = rtol;
        copy.atol = atol;
        copy.fixedStep = fixedStep;
        copy.maxSteps = maxSteps;
        return copy;
    }
}
