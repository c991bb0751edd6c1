package dev.costate.adjoint.internal;

import dev.costate.adjoint.Gradient;
import dev.costate.autodiff.internal.Spelling;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameters;
import dev.costate.ode.SolveException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** A finished evaluation, as users see it. */
record ComputedGradient(
        double cost, Parameters parameters, boolean vectorised, List<String> stateNames, Outcome outcome)
        implements Gradient {
    @Override
    public double runCost(int run) {
        return outcome.costs[surviving(run)];
    }

    @Override
    public double initialState(int run, String state) {
        int index = stateNames.indexOf(state);
        if (index < 0) {
            throw new ModelException(Spelling.unknown("state", state, stateNames));
        }
        return outcome.costates[surviving(run) * stateNames.size() + index];
    }

    @Override
    public Map<Integer, String> dropped() {
        return Collections.unmodifiableMap(outcome.forwardFailures);
    }

    @Override
    public String toString() {
        return "cost " + cost + ", gradient " + parameters;
    }

    private int surviving(int run) {
        if (outcome.forwardFailures.containsKey(run)) {
            throw new SolveException("scenario " + run + " was dropped: " + outcome.forwardFailures.get(run));
        }
        return Objects.checkIndex(run, outcome.costs.length);
    }
}
