package dev.costate.training;

import dev.costate.formats.DataTable;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.training.internal.data.ExperimentTable;
import dev.costate.training.internal.data.Measurements;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Immutable measurements of one run. Its times may repeat and come in any order, and a missing value is NaN. */
public final class Experiment {
    final Measurements measurements;

    private Experiment(Measurements measurements) {
        this.measurements = measurements;
    }

    public static Experiment at(double... times) {
        if (!Arrays.stream(times).allMatch(Double::isFinite)) {
            throw new ModelException("an experiment's times must be finite");
        }
        return new Experiment(new Measurements(times.clone(), Map.of(), Map.of(), Map.of()));
    }

    /**
     * The experiments in a table. Columns named after states or signals are measurements, {@code <name>_sigma} gives their
     * standard deviations, and columns named after scenario values split the rows into experiments.
     *
     * @param timeColumn null for {@code t} or {@code time}
     * @param unused is told each column that means nothing to the model
     */
    public static List<Experiment> read(
            DataTable table, Model model, @Nullable String timeColumn, Consumer<String> unused) {
        return new ExperimentTable(table, model, timeColumn).experiments(unused);
    }

    /** Adds the values of a state or signal. */
    public Experiment observed(String output, double... measured) {
        int count = measurements.times().length;
        if (measured.length != count || Arrays.stream(measured).anyMatch(Double::isInfinite)) {
            throw new ModelException(
                    "'" + output + "' needs a finite value, or NaN, for each of the " + count + " times");
        }
        return new Experiment(measurements.withValues(output, measured.clone()));
    }

    /** Adds values with their standard deviations. Residuals are divided by these, and the standard errors trust them. */
    public Experiment observed(String output, double[] measured, double[] sigmas) {
        Experiment plain = observed(output, measured);
        if (sigmas.length != measured.length
                || IntStream.range(0, sigmas.length)
                        .anyMatch(i -> !Double.isNaN(measured[i]) && !(sigmas[i] > 0 && Double.isFinite(sigmas[i])))) {
            throw new ModelException("'" + output + "' needs a positive standard deviation for each of its values");
        }
        return new Experiment(plain.measurements.withDeviations(output, sigmas.clone()));
    }

    /** Sets one of the model's scenario values. */
    public Experiment given(String scenarioName, double value) {
        return new Experiment(measurements.withCondition(scenarioName, value));
    }

    /** The scenario values that are set. */
    public Map<String, Double> conditions() {
        return measurements.conditions();
    }
}
