package dev.costate.training.internal.optimise;

import java.util.Arrays;
import java.util.List;

/** The BFGS update of a full matrix (Nocedal and Wright, Numerical Optimization, section 6.1). */
public final class DenseInverseHessian implements InverseHessian {
    private final double[][] matrix;
    private boolean empty = true;

    public DenseInverseHessian(int size) {
        matrix = new double[size][size];
    }

    @Override
    public void update(double[] step, double[] change) {
        double curvature = Vectors.dot(step, change);
        if (empty) {
            double scale = curvature / Vectors.dot(change, change);
            for (int i = 0; i < matrix.length; i++) {
                Arrays.fill(matrix[i], 0);
                matrix[i][i] = scale;
            }
            empty = false;
        }
        double[] predicted = apply(change);
        double factor = 1 + Vectors.dot(change, predicted) / curvature;
        for (int i = 0; i < matrix.length; i++) {
            Vectors.addTo(matrix[i], (factor * step[i] - predicted[i]) / curvature, step);
            Vectors.addTo(matrix[i], -step[i] / curvature, predicted);
        }
    }

    @Override
    public double[] apply(double[] vector) {
        double[] result = new double[vector.length];
        Arrays.setAll(result, i -> Vectors.dot(matrix[i], vector));
        return result;
    }

    @Override
    public boolean isEmpty() {
        return empty;
    }

    @Override
    public void clear() {
        empty = true;
    }

    @Override
    public List<double[]> contents() {
        return empty ? List.of() : List.of(matrix);
    }

    @Override
    public void restore(List<double[]> contents) {
        empty = contents.isEmpty();
        for (int row = 0; row < contents.size(); row++) {
            matrix[row] = contents.get(row);
        }
    }
}
