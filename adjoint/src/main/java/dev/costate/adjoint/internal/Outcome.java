package dev.costate.adjoint.internal;

import dev.costate.ode.Scenarios;
import dev.costate.ode.SolveException;
import java.util.NavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;

/** What the workers find out about each scenario in one evaluation. */
final class Outcome {
    final double[] costs;
    /** Run by run, the derivatives of its cost with respect to its initial states. */
    final double[] costates;

    final NavigableMap<Integer, String> forwardFailures = new ConcurrentSkipListMap<>();
    final NavigableMap<Integer, String> backwardFailures = new ConcurrentSkipListMap<>();

    Outcome(int runs, int states) {
        costs = new double[runs];
        costates = new double[Math.multiplyExact(runs, states)];
    }

    int survivors() {
        return costs.length - forwardFailures.size();
    }

    /** Adds in the order of the scenarios, whichever thread solved them. */
    double meanCost() {
        double sum = 0;
        for (double cost : costs) {
            sum += cost;
        }
        return sum / survivors();
    }

    void requireSuccess(Scenarios scenarios, boolean dropsFailedRuns) {
        if (!dropsFailedRuns || survivors() == 0) {
            requireNone(forwardFailures, "forward", scenarios);
        }
        requireNone(backwardFailures, "backward", scenarios);
    }

    private static void requireNone(NavigableMap<Integer, String> failures, String pass, Scenarios scenarios) {
        if (!failures.isEmpty()) {
            String count =
                    failures.size() == 1 ? "" : failures.size() + " of " + scenarios.size() + " scenarios, first in ";
            String place = scenarios.names().isEmpty() ? "" : " in " + count + scenarios.describe(failures.firstKey());
            throw new SolveException("the " + pass + " pass failed" + place + ": "
                    + failures.firstEntry().getValue());
        }
    }
}
