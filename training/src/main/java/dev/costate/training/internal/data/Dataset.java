package dev.costate.training.internal.data;

import java.util.List;
import java.util.Map;
import java.util.Objects;

/** An experiment as a fit uses it: the model's scenario values, and its observations in order of time. */
public record Dataset(Map<String, Double> conditions, List<Observation> observations) {
    public double condition(String name) {
        return Objects.requireNonNull(conditions.get(name));
    }

    /** The time of the last observation. */
    public double end() {
        return observations.get(observations.size() - 1).time();
    }
}
