package dev.costate.training.internal.fit;

/** One measured value. Its residual is the model's value less this one, times the weight. */
public record Observation(double time, String output, double value, double weight) {}
