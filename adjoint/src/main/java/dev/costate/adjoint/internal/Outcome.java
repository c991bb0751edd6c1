package dev.costate.adjoint.internal;

import dev.costate.ode.Scenarios;
import dev.costate.ode.SolveException;
import java.io.Serializable;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;

/** What the workers find out about each scenario in one evaluation. */
final class Outcome implements Serializable {
    final int runs;
    final int width;
    final int states;
    /** Run by run, the problem's results. */
    final double[] results;
    /** For each run, the derivative of its cost with respect to the end of its span. */
    final double[] endSlopes;
    /** Run by run, the derivatives of its cost with respect to its initial states. */
    final double[] costates;

    final NavigableMap<Integer, String> forwardFailures = new ConcurrentSkipListMap<>();
    final NavigableMap<Integer, String> backwardFailures = new ConcurrentSkipListMap<>();
    final NavigableMap<Integer, String> warnings = new ConcurrentSkipListMap<>();

    Outcome(int runs, int width, int states) {
        this.runs = runs;
        this.width = width;
        this.states = states;
        results = new double[Math.multiplyExact(runs, width)];
        endSlopes = new double[runs];
        costates = new double[Math.multiplyExact(runs, states)];
    }

    /** Takes over what was found for the runs from {@code first} on. */
    void include(Outcome part, int first) {
        System.arraycopy(part.results, 0, results, first * width, part.results.length);
        System.arraycopy(part.endSlopes, 0, endSlopes, first, part.runs);
        System.arraycopy(part.costates, 0, costates, first * states, part.costates.length);
        part.forwardFailures.forEach((run, text) -> forwardFailures.put(first + run, text));
        part.backwardFailures.forEach((run, text) -> backwardFailures.put(first + run, text));
        part.warnings.forEach((run, text) -> warnings.put(first + run, text));
    }

    boolean survives(int run) {
        return !forwardFailures.containsKey(run) && !backwardFailures.containsKey(run);
    }

    int survivors() {
        return runs - forwardFailures.size() - backwardFailures.size();
    }

    /** Adds in the order of the scenarios, whichever thread solved them. */
    double mean(int result) {
        double sum = 0;
        boolean all = survivors() == runs;
        for (int run = 0; run < runs; run++) {
            sum += all || survives(run) ? results[run * width + result] : 0;
        }
        return sum / survivors();
    }

    void requireSuccess(Scenarios scenarios, Settings settings) {
        if (!settings.dropsFailedRuns() || survivors() == 0) {
            requireNone(forwardFailures, "forward", scenarios);
            requireNone(
                    backwardFailures,
                    settings.strategy().kind() == Strategy.Kind.FORWARD ? "sensitivity" : "backward",
                    scenarios);
        }
    }

    private static void requireNone(NavigableMap<Integer, String> failures, String pass, Scenarios scenarios) {
        if (!failures.isEmpty()) {
            throw new SolveException("the " + pass + " pass failed" + summary(failures, scenarios));
        }
    }

    /** The place and the text of the first, after a space or a colon. */
    static String summary(NavigableMap<Integer, String> texts, Scenarios scenarios) {
        String count = texts.size() == 1 ? "" : texts.size() + " of " + scenarios.size() + " scenarios, first in ";
        return (scenarios.names().isEmpty() ? "" : " in " + count + scenarios.describe(texts.firstKey())) + ": "
                + texts.firstEntry().getValue();
    }
}
