package dev.costate.training.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What an experiment holds. No map or array is ever changed.
 *
 * @param values for each output, a value for each time, or NaN
 * @param deviations the standard deviations of those outputs that have them
 * @param conditions the scenario values
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
public record Measurements(
        double[] times,
        Map<String, double[]> values,
        Map<String, double[]> deviations,
        Map<String, Double> conditions) {
    public Measurements withValues(String output, double[] measured) {
        return new Measurements(times, with(values, output, measured), deviations, conditions);
    }

    public Measurements withDeviations(String output, double[] sigmas) {
        return new Measurements(times, values, with(deviations, output, sigmas), conditions);
    }

    public Measurements withCondition(String name, double value) {
        return new Measurements(times, values, deviations, with(conditions, name, value));
    }

    public boolean hasDeviations() {
        return !deviations.isEmpty();
    }

    /** The outputs that have values, but no standard deviations. */
    public List<String> outputsWithoutDeviations() {
        return values.entrySet().stream()
                .filter(output -> !deviations.containsKey(output.getKey()))
                .filter(output -> Arrays.stream(output.getValue()).anyMatch(Double::isFinite))
                .map(Map.Entry::getKey)
                .toList();
    }

    /** The values that are not missing, in order of time. An output of weight 0 is left out. */
    public List<Observation> observations(Map<String, Double> weights) {
        List<Observation> all = new ArrayList<>();
        values.forEach((output, measured) -> {
            double[] sigmas = deviations.get(output);
            double factor = Math.sqrt(weights.getOrDefault(output, 1.0));
            for (int i = 0; i < times.length; i++) {
                if (factor > 0 && !Double.isNaN(measured[i])) {
                    double weight = sigmas == null ? factor : factor / sigmas[i];
                    // Adding zero turns -0.0 into 0.0, which would otherwise count as another time.
                    all.add(new Observation(times[i] + 0.0, output, measured[i], weight));
                }
            }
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
