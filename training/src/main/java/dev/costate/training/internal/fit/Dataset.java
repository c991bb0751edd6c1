package dev.costate.training.internal.fit;

import java.util.List;
import java.util.Map;

/** An experiment as a fit uses it: the model's scenario values, and its observations in order of time. */
public record Dataset(Map<String, Double> conditions, List<Observation> observations) {
    public double end() {
        return observations.get(observations.size() - 1).time();
    }
}
