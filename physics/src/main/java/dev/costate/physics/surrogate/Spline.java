package dev.costate.physics.surrogate;

import dev.costate.physics.internal.Hdf5;
import java.util.Arrays;
import java.util.function.DoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Natural cubic splines on fixed knots, whose tridiagonal system is factored once. */
final class Spline {
    private final double[] knots;
    private final double[] inverseWidths;
    private final double[] inversePivots;

    Spline(double[] knots) {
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

    static double[] increasing(Hdf5 dataset, int fewest) {
        double[] times = dataset.numbers();
        if (times.length < fewest || !IntStream.range(1, times.length).allMatch(i -> times[i] > times[i - 1])) {
            throw dataset.error("must hold " + fewest + " or more times, in increasing order");
        }
        return times;
    }

    /** From values at the knots to those at these times. */
    UnaryOperator<double[]> onto(double[] times) {
        int[] cells = new int[times.length];
        for (int i = 0, cell = 0; i < times.length; i++) {
            cell = times[i] >= knots[cell] && times[i] <= knots[cell + 1]
                    ? cell
                    : cell + 2 < knots.length && times[i] > knots[cell] && times[i] <= knots[cell + 2]
                            ? cell + 1
                            : cell(times[i]);
            cells[i] = cell;
        }
        return values -> {
            double[] bends = bends(values);
            double[] result = new double[times.length];
            for (int i = 0; i < result.length; i++) {
                int cell = cells[i];
                double after = times[i] - knots[cell];
                double before = knots[cell + 1] - times[i];
                double share = after * inverseWidths[cell];
                result[i] = values[cell]
                        + share * (values[cell + 1] - values[cell])
                        - after * before * ((2 - share) * bends[cell] + (1 + share) * bends[cell + 1]);
            }
            return result;
        };
    }

    /** For any time, the value, the slope and the second derivative. */
    DoubleFunction<double[]> through(double[] values) {
        double[] bends = bends(values);
        return time -> {
            int cell = cell(time);
            double x = time - knots[cell];
            double slope = (values[cell + 1] - values[cell]) * inverseWidths[cell]
                    - width(cell) * (2 * bends[cell] + bends[cell + 1]);
            double cubic = (bends[cell + 1] - bends[cell]) * inverseWidths[cell];
            return new double[] {
                values[cell] + x * (slope + x * (3 * bends[cell] + x * cubic)),
                slope + x * (6 * bends[cell] + 3 * x * cubic),
                6 * (bends[cell] + x * cubic)
            };
        };
    }

    private int cell(double time) {
        int found = Arrays.binarySearch(knots, time);
        return Math.max(0, Math.min(knots.length - 2, found >= 0 ? found : -found - 2));
    }

    private double width(int cell) {
        return knots[cell + 1] - knots[cell];
    }

    /** A sixth of the second derivative at each knot. */
    private double[] bends(double[] values) {
        double[] bends = new double[knots.length];
        for (int i = 1; i < knots.length - 1; i++) {
            bends[i] = (values[i + 1] - values[i]) * inverseWidths[i]
                    - (values[i] - values[i - 1]) * inverseWidths[i - 1]
                    - width(i - 1) * inversePivots[i - 1] * bends[i - 1];
        }
        for (int i = knots.length - 2; i > 0; i--) {
            bends[i] = bends[i] * inversePivots[i] - width(i) * inversePivots[i] * bends[i + 1];
        }
        return bends;
    }
}
