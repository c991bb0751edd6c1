package dev.costate.training.internal.residual;

import dev.costate.adjoint.SensitivityRun;
import dev.costate.ode.Run;
import dev.costate.ode.Status;
import dev.costate.training.internal.data.Observation;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;

/**
 * A part of an experiment that is one run. It holds the observations from its start up to, but not at, the next one's.
 *
 * @param unknowns for each state whose value at the start is fitted, its index among the unknowns
 */
record ShootingSegment(
        int experiment,
        double start,
        double stop,
        List<Observation> observations,
        Map<String, Integer> unknowns,
        boolean isLast) {
    double[] times() {
        return observations.stream().mapToDouble(Observation::time).toArray();
    }

    /**
     * A state or signal at the observations. A run that an event has stopped keeps its last values from then on, and one
     * that has failed has NaN.
     */
    double[] column(Run run, String name) {
        return padded(run, run.signal(name), () -> run.finalValue(name));
    }

    /** The derivative of a {@link #column} with respect to an input. */
    double[] derivativeColumn(SensitivityRun run, String name, String input) {
        return padded(run.run(), run.derivative(name, input), () -> run.finalDerivative(name, input));
    }

    private double[] padded(Run run, double[] reached, DoubleSupplier atEnd) {
        double[] column = Arrays.copyOf(reached, observations.size());
        if (reached.length < column.length) {
            double last = run.status() == Status.STOPPED ? atEnd.getAsDouble() : Double.NaN;
            Arrays.fill(column, reached.length, column.length, last);
        }
        return column;
    }

    /** The model's value for each observation. */
    double[] predictions(Run run) {
        Map<String, double[]> columns = new HashMap<>();
        double[] values = new double[observations.size()];
        Arrays.setAll(
                values, row -> columns.computeIfAbsent(observations.get(row).output(), name -> column(run, name))[row]);
        return values;
    }
}
