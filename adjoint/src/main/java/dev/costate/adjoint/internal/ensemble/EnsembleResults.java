package dev.costate.adjoint.internal.ensemble;

import dev.costate.adjoint.internal.problem.GradientMethod;
import dev.costate.adjoint.internal.problem.GradientOptions;
import dev.costate.adjoint.internal.problem.RootSingularities;
import dev.costate.ode.Scenarios;
import dev.costate.ode.SolveException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;

/** What one evaluation finds out about each scenario. Threads fill it at once, each for its own runs. */
public final class EnsembleResults implements Serializable {
    public final int runs;
    final int valuesPerRun;
    final int states;

    /** Run by run, the values of the problem's results. */
    final double[] values;

    /** For each run, the derivative of its cost with respect to the end of its span. */
    final double[] endTimeSlopes;

    /** Run by run, the derivatives of its cost with respect to its initial states. */
    final double[] initialCostates;

    // For each run, its RootSingularities.contact at either end.
    final byte[] rootContactAtStart;
    final byte[] rootContactAtEnd;

    final NavigableMap<Integer, String> forwardFailures = new ConcurrentSkipListMap<>();
    final NavigableMap<Integer, String> backwardFailures = new ConcurrentSkipListMap<>();
    final NavigableMap<Integer, String> driftWarnings = new ConcurrentSkipListMap<>();
    final NavigableMap<Integer, List<String>> runWarnings = new ConcurrentSkipListMap<>();

    final AtomicLong steps = new AtomicLong();
    volatile boolean metSingularity;

    EnsembleResults(int runs, int valuesPerRun, int states) {
        this.runs = runs;
        this.valuesPerRun = valuesPerRun;
        this.states = states;
        values = new double[Math.multiplyExact(runs, valuesPerRun)];
        endTimeSlopes = new double[runs];
        initialCostates = new double[Math.multiplyExact(runs, states)];
        rootContactAtStart = new byte[runs];
        rootContactAtEnd = new byte[runs];
    }

    /** Takes over what was found for the runs from {@code first} on. */
    void include(EnsembleResults part, int first) {
        System.arraycopy(part.values, 0, values, first * valuesPerRun, part.values.length);
        System.arraycopy(part.endTimeSlopes, 0, endTimeSlopes, first, part.runs);
        System.arraycopy(part.initialCostates, 0, initialCostates, first * states, part.initialCostates.length);
        System.arraycopy(part.rootContactAtStart, 0, rootContactAtStart, first, part.runs);
        System.arraycopy(part.rootContactAtEnd, 0, rootContactAtEnd, first, part.runs);
        part.forwardFailures.forEach((run, text) -> forwardFailures.put(first + run, text));
        part.backwardFailures.forEach((run, text) -> backwardFailures.put(first + run, text));
        part.driftWarnings.forEach((run, text) -> driftWarnings.put(first + run, text));
        part.runWarnings.forEach((run, texts) -> runWarnings.put(first + run, texts));
        steps.addAndGet(part.steps());
        if (part.metSingularity) {
            metSingularity = true;
        }
    }

    /** The value of one of the problem's results in a run that survives. */
    public double value(int run, int result) {
        return values[run * valuesPerRun + result];
    }

    public double cost(int run) {
        return value(run, 0);
    }

    /** The mean over the runs that survive. It adds in the order of the scenarios, whichever thread solved them. */
    public double meanCost() {
        boolean allSurvive = survivors() == runs;
        double sum = 0;
        for (int run = 0; run < runs; run++) {
            if (allSurvive || survives(run)) {
                sum += cost(run);
            }
        }
        return sum / survivors();
    }

    /** Each run's cost, or NaN where its forward pass failed. */
    public double[] costs() {
        double[] costs = new double[runs];
        for (int run = 0; run < runs; run++) {
            costs[run] = cost(run);
        }
        for (int run : forwardFailures.keySet()) {
            costs[run] = Double.NaN;
        }
        return costs;
    }

    /** How many steps the forward passes tried. */
    public long steps() {
        return steps.get();
    }

    public double endTimeSlope(int run) {
        return endTimeSlopes[run];
    }

    /** The derivative of a run's cost with respect to an initial state, or NaN if that may be infinite. */
    public double initialCostate(int run, int state) {
        return initialCostates[run * states + state];
    }

    public void setInitialCostate(int run, int state, double slope) {
        initialCostates[run * states + state] = slope;
    }

    public boolean survives(int run) {
        return !forwardFailures.containsKey(run) && !backwardFailures.containsKey(run);
    }

    public int survivors() {
        return runs - forwardFailures.size() - backwardFailures.size();
    }

    /** The reason for each run whose forward pass failed. */
    public Map<Integer, String> forwardFailures() {
        return Collections.unmodifiableMap(forwardFailures);
    }

    /** Notes that a run which has survived so far has no derivatives. */
    public void failInDerivatives(int run, String reason) {
        backwardFailures.put(run, reason);
    }

    /** The reason for each run that does not survive. */
    public Map<Integer, String> failures() {
        Map<Integer, String> failures = new TreeMap<>(forwardFailures);
        backwardFailures.forEach((run, reason) -> failures.put(run, "in its derivatives, " + reason));
        return Collections.unmodifiableMap(failures);
    }

    /** Whether a backward pass failed for another reason than its budget. */
    public boolean metSingularity() {
        return metSingularity;
    }

    /** Whether any run, at either end, has at least this kind of {@link RootSingularities#contact}. */
    public boolean anyRootContact(byte least) {
        for (int run = 0; run < runs; run++) {
            if (rootContactAtStart[run] >= least || rootContactAtEnd[run] >= least) {
                return true;
            }
        }
        return false;
    }

    public boolean startsRestingOnRoot(int run) {
        return rootContactAtStart[run] == RootSingularities.RESTING;
    }

    /** Each distinct warning once, with the scenarios that have it. */
    public List<String> warnings(Scenarios scenarios) {
        List<String> warnings = new ArrayList<>();
        if (!runWarnings.isEmpty()) {
            warnings.addAll(scenarios.summarise(run -> runWarnings.getOrDefault(run, List.of())));
        }
        if (!driftWarnings.isEmpty()) {
            warnings.add(report("backsolve drifted", driftWarnings, scenarios));
        }
        return warnings;
    }

    /** Throws if a run has failed, unless failed runs are dropped and another is left. */
    public void requireSuccess(Scenarios scenarios, GradientOptions options) {
        if (options.dropsFailedRuns() && survivors() > 0) {
            return;
        }
        if (!forwardFailures.isEmpty()) {
            throw new SolveException(report("the forward pass failed", forwardFailures, scenarios));
        }
        if (!backwardFailures.isEmpty()) {
            String pass = options.method() == GradientMethod.FORWARD ? "sensitivity" : "backward";
            throw new SolveException(report("the " + pass + " pass failed", backwardFailures, scenarios));
        }
    }

    /** Says what happened, in how many scenarios, and with which details in the first of them. */
    private static String report(String what, NavigableMap<Integer, String> details, Scenarios scenarios) {
        String firstDetails = details.firstEntry().getValue();
        if (scenarios.names().isEmpty()) {
            return what + ": " + firstDetails;
        }
        String count = details.size() == 1 ? "" : details.size() + " of " + scenarios.size() + " scenarios, first in ";
        return what + " in " + count + scenarios.describe(details.firstKey()) + ": " + firstDetails;
    }
}
