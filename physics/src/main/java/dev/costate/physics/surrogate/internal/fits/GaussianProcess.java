package dev.costate.physics.surrogate.internal.fits;

import java.io.Serializable;

/**
 * A Gaussian-process fit on top of a linear one. Its value is offset + linear.x + the sum over the training points of
 * weight exp(-|(x - point)/lengths|^2/2).
 *
 * @param points the training points, one after the other
 * @param variance the kernel's value at no distance, without the white noise
 * @param scale the factor that takes a standard deviation into the units of the value
 * @param cholesky the lower Cholesky factor of the training points' covariance, row by row, or else empty
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
record GaussianProcess(
        double[] points,
        double[] lengths,
        double[] weights,
        double[] linear,
        double offset,
        double variance,
        double noise,
        double scale,
        double[] cholesky)
        implements Serializable {
    double value(double[] x) {
        double sum = 0;
        for (int point = 0; point < weights.length; point++) {
            sum += weights[point] * correlation(x, point);
        }
        for (int input = 0; input < linear.length; input++) {
            sum += linear[input] * x[input];
        }
        return sum + offset;
    }

    /** The derivative of the value with respect to one input. */
    double slope(double[] x, int input) {
        double sum = 0;
        for (int point = 0; point < weights.length; point++) {
            double logSlope = (points[point * lengths.length + input] - x[input]) / (lengths[input] * lengths[input]);
            sum += weights[point] * correlation(x, point) * logSlope;
        }
        return sum + linear[input];
    }

    boolean hasErrors() {
        return cholesky.length > 0;
    }

    /**
     * The standard deviation of the value, by forward substitution along the factor's rows. Hipparchus's triangular
     * solve runs down the columns, and took 15 times as long for 1,500 training points.
     */
    double standardDeviation(double[] x) {
        int size = weights.length;
        double[] solved = new double[size];
        double unexplained = variance + noise;
        for (int row = 0; row < size; row++) {
            double rest = variance * correlation(x, row);
            for (int column = 0; column < row; column++) {
                rest -= cholesky[row * size + column] * solved[column];
            }
            solved[row] = rest / cholesky[row * size + row];
            unexplained -= solved[row] * solved[row];
        }
        return scale * Math.sqrt(Math.max(0, unexplained));
    }

    private double correlation(double[] x, int point) {
        double squares = 0;
        for (int i = 0; i < lengths.length; i++) {
            double distance = (x[i] - points[point * lengths.length + i]) / lengths[i];
            squares += distance * distance;
        }
        return Math.exp(-squares / 2);
    }
}
