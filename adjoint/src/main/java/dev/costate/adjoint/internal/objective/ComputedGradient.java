package dev.costate.adjoint.internal.objective;

import dev.costate.adjoint.Gradient;
import dev.costate.adjoint.internal.ensemble.EnsembleResults;
import dev.costate.common.Suggestions;
import dev.costate.ode.ModelException;
import dev.costate.ode.Parameters;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** A finished evaluation, as users see it. */
record ComputedGradient(
        double cost,
        Parameters parameters,
        boolean vectorised,
        Simulation simulation,
        EnsembleResults results,
        List<String> warnings)
        implements Gradient {
    @Override
    public double runCost(int run) {
        return results.cost(surviving(run));
    }

    @Override
    public double initialState(int run, String state) {
        List<String> names = simulation.model().stateNames();
        int index = names.indexOf(state);
        if (index < 0) {
            throw new ModelException(Suggestions.unknown("state", state, names));
        }
        double slope = results.initialCostate(surviving(run), index);
        if (Double.isNaN(slope)) {
            throw new SolveException("the derivative for the initial value of '" + state
                    + "' may be infinite, because the state starts where a root has an infinite slope");
        }
        return slope;
    }

    @Override
    public double endTime(int run) {
        return results.endTimeSlope(surviving(run));
    }

    @Override
    public long steps() {
        return results.steps();
    }

    @Override
    public Map<Integer, String> dropped() {
        return results.failures();
    }

    @Override
    public String toString() {
        return "cost " + cost + ", gradient " + parameters;
    }

    private int surviving(int run) {
        if (!results.survives(run)) {
            throw new SolveException(
                    "scenario " + run + " was dropped: " + dropped().get(run));
        }
        return Objects.checkIndex(run, results.runs);
    }
}
