package dev.costate.training;

import dev.costate.formats.DataTable;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.training.internal.fit.Observation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Immutable measurements of one run. Its times may repeat and come in any order, and a missing value is NaN. */
public final class Experiment {
    private final double[] times;
    private final Map<String, double[]> values;
    private final Map<String, double[]> deviations;
    private final Map<String, Double> conditions;

    private Experiment(
            double[] times,
            Map<String, double[]> values,
            Map<String, double[]> deviations,
            Map<String, Double> conditions) {
        this.times = times;
        this.values = values;
        this.deviations = deviations;
        this.conditions = conditions;
    }

    public static Experiment at(double... times) {
        if (!Arrays.stream(times).allMatch(Double::isFinite)) {
            throw new ModelException("an experiment's times must be finite");
        }
        return new Experiment(times.clone(), Map.of(), Map.of(), Map.of());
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
        if (measured.length != times.length || Arrays.stream(measured).anyMatch(Double::isInfinite)) {
            throw new ModelException(
                    "'" + output + "' needs a finite value, or NaN, for each of the " + times.length + " times");
        }
        return new Experiment(times, with(values, output, measured.clone()), deviations, conditions);
    }

    /** Adds values with their standard deviations. Residuals are divided by these, and the standard errors trust them. */
    public Experiment observed(String output, double[] measured, double[] sigmas) {
        Experiment plain = observed(output, measured);
        if (sigmas.length != times.length
                || IntStream.range(0, sigmas.length)
                        .anyMatch(i -> !Double.isNaN(measured[i]) && !(sigmas[i] > 0 && Double.isFinite(sigmas[i])))) {
            throw new ModelException("'" + output + "' needs a positive standard deviation for each of its values");
        }
        return new Experiment(times, plain.values, with(deviations, output, sigmas.clone()), conditions);
    }

    /** Sets one of the model's scenario values. */
    public Experiment given(String scenarioName, double value) {
        return new Experiment(times, values, deviations, with(conditions, scenarioName, value));
    }

    /** The scenario values that are set. */
    public Map<String, Double> conditions() {
        return conditions;
    }

    boolean hasDeviations() {
        return !deviations.isEmpty();
    }

    /** Those that are not missing, in order of time. */
    List<Observation> observations(Map<String, Double> weights) {
        List<Observation> all = new ArrayList<>();
        values.forEach((output, measured) -> {
            double[] sigmas = deviations.get(output);
            double factor = Math.sqrt(weights.getOrDefault(output, 1.0));
            IntStream.range(0, times.length)
                    .filter(i -> !Double.isNaN(measured[i]) && factor > 0)
                    .forEach(i -> all.add(new Observation(
                            times[i] + 0.0, output, measured[i], sigmas == null ? factor : factor / sigmas[i])));
        });
        all.sort(Comparator.comparingDouble(Observation::time));
        return all;
    }

    private static <V> Map<String, V> with(Map<String, V> map, String key, V value) {
        Map<String, V> more = new LinkedHashMap<>(map);
        more.put(key, value);
        return Collections.unmodifiableMap(more);
    }
}
