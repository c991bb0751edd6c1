package dev.costate.training.internal.data;

import java.util.List;

/** One measured value. Its residual is the model's value less this one, times the weight. */
public record Observation(double time, String output, double value, double weight) {
    /** The outputs that are measured, each once, in order of first appearance. */
    public static List<String> outputsOf(List<Observation> observations) {
        return observations.stream().map(Observation::output).distinct().toList();
    }

    public double weightedValue() {
        return value * weight;
    }
}
