package dev.costate.training.internal.fit;

import org.jspecify.annotations.Nullable;

/** The Gauss-Newton model of a sum of residuals' costs about one point: cost + 2 slope . d + d' curvature d. */
final class Quadratic {
    final double[] x;
    final double[] slope;
    final double[][] curvature;
    double cost;
    /** The squares of the observations' residuals, each times the weight that a robust loss gives it. */
    double weightedSquares;
    /** Why the point has no model, or null. */
    @Nullable
    String failure;

    Quadratic(double[] x) {
        this.x = x;
        slope = new double[x.length];
        curvature = new double[x.length][x.length];
    }

    /** Adds a residual whose derivatives are zero but at these indices. An index of -1 is passed over. */
    void add(double residual, double itsCost, double weight, int[] indices, double[] derivatives) {
        cost += itsCost;
        for (int i = 0; i < indices.length; i++) {
            if (indices[i] >= 0) {
                slope[indices[i]] += weight * residual * derivatives[i];
                for (int j = 0; j < indices.length; j++) {
                    if (indices[j] >= 0) {
                        curvature[indices[i]][indices[j]] += weight * derivatives[i] * derivatives[j];
                    }
                }
            }
        }
    }

    /** What the model expects a step to save. */
    double gain(double[] step) {
        double gain = 0;
        for (int i = 0; i < step.length; i++) {
            double bend = 0;
            for (int j = 0; j < step.length; j++) {
                bend += curvature[i][j] * step[j];
            }
            gain -= step[i] * (2 * slope[i] + bend);
        }
        return gain;
    }
}
