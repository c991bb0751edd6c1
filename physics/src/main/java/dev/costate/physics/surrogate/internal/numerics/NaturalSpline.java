package dev.costate.physics.surrogate.internal.numerics;

import java.util.Arrays;
import java.util.function.DoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Natural cubic splines on fixed knots. All channels of a waveform share the factors of the tridiagonal system, and the
 * search for each time's cell. Hipparchus's SplineInterpolator repeats both, and took 5 times as long to take two
 * channels from 2,000 knots to 6,500 times.
 */
public final class NaturalSpline {
    private final double[] knots;
    private final double[] inverseWidths;
    private final double[] inversePivots;

    public NaturalSpline(double[] knots) {
        this.knots = knots;
        inverseWidths = IntStream.range(1, knots.length)
                .mapToDouble(i -> 1 / width(i - 1))
                .toArray();
        inversePivots = new double[knots.length];
        for (int i = 1; i < knots.length - 1; i++) {
            inversePivots[i] =
                    1 / (2 * (knots[i + 1] - knots[i - 1]) - width(i - 1) * width(i - 1) * inversePivots[i - 1]);
        }
    }

    /** The linear map from values at the knots to values at these times. */
    public UnaryOperator<double[]> onto(double[] times) {
        int[] cells = new int[times.length];
        int previous = 0;
        for (int i = 0; i < times.length; i++) {
            cells[i] = cellNear(previous, times[i]);
            previous = cells[i];
        }
        return values -> {
            double[] moments = moments(values);
            double[] result = new double[times.length];
            for (int i = 0; i < result.length; i++) {
                int cell = cells[i];
                double after = times[i] - knots[cell];
                double before = knots[cell + 1] - times[i];
                double share = after * inverseWidths[cell];
                result[i] = values[cell]
                        + share * (values[cell + 1] - values[cell])
                        - after * before * ((2 - share) * moments[cell] + (1 + share) * moments[cell + 1]);
            }
            return result;
        };
    }

    /** The spline through these values. For any time, it gives the value, the slope and the second derivative. */
    public DoubleFunction<double[]> through(double[] values) {
        double[] moments = moments(values);
        return time -> {
            int cell = cell(time);
            double x = time - knots[cell];
            double slope = (values[cell + 1] - values[cell]) * inverseWidths[cell]
                    - width(cell) * (2 * moments[cell] + moments[cell + 1]);
            double cubic = (moments[cell + 1] - moments[cell]) * inverseWidths[cell];
            return new double[] {
                values[cell] + x * (slope + x * (3 * moments[cell] + x * cubic)),
                slope + x * (6 * moments[cell] + 3 * x * cubic),
                6 * (moments[cell] + x * cubic)
            };
        };
    }

    /** The cell that holds a time. Times mostly rise in small steps, so a guess and the next cell are tried first. */
    private int cellNear(int guess, double time) {
        if (time >= knots[guess] && time <= knots[guess + 1]) {
            return guess;
        }
        if (guess + 2 < knots.length && time > knots[guess] && time <= knots[guess + 2]) {
            return guess + 1;
        }
        return cell(time);
    }

    /** The index of the knot before a time. A time beyond either end belongs to the cell at that end. */
    private int cell(double time) {
        int found = Arrays.binarySearch(knots, time);
        return Math.max(0, Math.min(knots.length - 2, found >= 0 ? found : -found - 2));
    }

    private double width(int cell) {
        return knots[cell + 1] - knots[cell];
    }

    /** A sixth of the second derivative at each knot. */
    private double[] moments(double[] values) {
        double[] moments = new double[knots.length];
        for (int i = 1; i < knots.length - 1; i++) {
            moments[i] = (values[i + 1] - values[i]) * inverseWidths[i]
                    - (values[i] - values[i - 1]) * inverseWidths[i - 1]
                    - width(i - 1) * inversePivots[i - 1] * moments[i - 1];
        }
        for (int i = knots.length - 2; i > 0; i--) {
            moments[i] = moments[i] * inversePivots[i] - width(i) * inversePivots[i] * moments[i + 1];
        }
        return moments;
    }
}
