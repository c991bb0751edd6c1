package dev.costate.adjoint.internal;

import dev.costate.adjoint.Gradient;
import dev.costate.autodiff.internal.Spelling;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameters;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/** A finished evaluation, as users see it. */
record ComputedGradient(double cost, Parameters parameters, boolean vectorised, Simulation simulation, Outcome outcome)
        implements Gradient {
    @Override
    public double runCost(int run) {
        return outcome.results[surviving(run)];
    }

    @Override
    public double initialState(int run, String state) {
        List<String> names = simulation.model().stateNames();
        int index = names.indexOf(state);
        if (index < 0) {
            throw new ModelException(Spelling.unknown("state", state, names));
        }
        return outcome.costates[surviving(run) * names.size() + index];
    }

    @Override
    public double endTime(int run) {
        return outcome.endSlopes[surviving(run)];
    }

    @Override
    public Map<Integer, String> dropped() {
        Map<Integer, String> dropped = new TreeMap<>(outcome.forwardFailures);
        outcome.backwardFailures.forEach((run, reason) -> dropped.put(run, "in its derivatives, " + reason));
        return Collections.unmodifiableMap(dropped);
    }

    @Override
    public List<String> warnings() {
        return outcome.warnings.isEmpty()
                ? List.of()
                : List.of("backsolve drifted" + Outcome.summary(outcome.warnings, simulation.scenarios()));
    }

    @Override
    public String toString() {
        return "cost " + cost + ", gradient " + parameters;
    }

    private int surviving(int run) {
        if (!outcome.survives(run)) {
            throw new SolveException(
                    "scenario " + run + " was dropped: " + dropped().get(run));
        }
        return Objects.checkIndex(run, outcome.runs);
    }
}
