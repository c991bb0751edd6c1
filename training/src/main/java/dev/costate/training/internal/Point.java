package dev.costate.training.internal;

/** Parameters with the cost and gradient there. The arrays are never changed, and points are never compared. */
@SuppressWarnings("ArrayRecordComponent")
public record Point(double[] x, double cost, double[] gradient) {}
