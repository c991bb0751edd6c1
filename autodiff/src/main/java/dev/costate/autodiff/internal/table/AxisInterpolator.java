package dev.costate.autodiff.internal.table;

import dev.costate.autodiff.Interpolation;
import java.util.Arrays;

/**
 * Fits a polynomial to each cell of one axis of a table. The cells before the first knot and after the last are constant. The
 * spline is our own because Hipparchus has none with not-a-knot ends.
 */
public final class AxisInterpolator {
    private final Interpolation interpolation;
    private final double[] x;
    private boolean jumps;

    public AxisInterpolator(Interpolation interpolation, double[] knots) {
        this.interpolation = interpolation;
        x = knots.clone();
        jumps = interpolation == Interpolation.HOLD;
        if (x.length == 0) {
            throw new IllegalArgumentException("a table needs at least one knot");
        }
        requireFinite(x, "knot");
        for (int i = 1; i < x.length; i++) {
            if (x[i] < x[i - 1] || (x[i] == x[i - 1] && interpolation == Interpolation.CUBIC)) {
                throw new IllegalArgumentException(
                        "a table's knots must increase, but " + x[i - 1] + " is followed by " + x[i]);
            }
            jumps |= x[i] == x[i - 1];
        }
    }

    public Knots knots() {
        return new Knots(x, jumps, true);
    }

    /** The number of coefficients of each polynomial. */
    public int terms() {
        return switch (interpolation) {
            case HOLD -> 1;
            case LINEAR -> 2;
            case CUBIC -> 4;
        };
    }

    /** The knot about which a cell's polynomial is expanded. */
    public double origin(int cell) {
        return x[Math.max(0, cell - 1)];
    }

    /** For each cell, the coefficients of the powers of the distance from its origin. */
    public double[][] through(double[] y) {
        if (y.length != x.length) {
            throw new IllegalArgumentException("the table has " + x.length + " knots, but " + y.length + " values");
        }
        requireFinite(y, "value");
        double[] chords = new double[x.length - 1];
        Arrays.setAll(chords, i -> width(i) == 0 ? 0 : (y[i + 1] - y[i]) / width(i));
        double[] curvatures = interpolation == Interpolation.CUBIC ? curvatures(chords) : new double[x.length];
        double[][] pieces = new double[x.length + 1][terms()];
        for (int cell = 0; cell < pieces.length; cell++) {
            int i = Math.max(0, cell - 1);
            pieces[cell][0] = y[i];
            boolean betweenKnots = cell > 0 && cell < x.length;
            if (betweenKnots && interpolation != Interpolation.HOLD) {
                pieces[cell][1] = chords[i] - width(i) * (2 * curvatures[i] + curvatures[i + 1]) / 6;
                if (interpolation == Interpolation.CUBIC) {
                    pieces[cell][2] = curvatures[i] / 2;
                    pieces[cell][3] = (curvatures[i + 1] - curvatures[i]) / (6 * width(i));
                }
            }
        }
        return pieces;
    }

    /** The spline's second derivatives. Its third is continuous at the second knot and at the last but one. */
    private double[] curvatures(double[] chords) {
        int last = x.length - 1;
        double[] m = new double[x.length];
        if (last < 3) {
            // Three knots give a parabola, and fewer a straight line.
            Arrays.fill(m, last == 2 ? 2 * (chords[1] - chords[0]) / (x[2] - x[0]) : 0);
            return m;
        }
        // The end conditions give m[0] and m[last] from their two neighbours, which leaves a tridiagonal system.
        double head = width(0) / width(1);
        double tail = width(last - 1) / width(last - 2);
        // The Thomas algorithm solves it: elimination downwards, and then substitution upwards.
        double[] above = new double[x.length];
        for (int i = 1; i < last; i++) {
            double left = width(i - 1);
            double right = width(i);
            double diagonal = 2 * (width(i - 1) + width(i));
            if (i == 1) {
                left = 0;
                right -= width(0) * head;
                diagonal += width(0) * (1 + head);
            } else if (i == last - 1) {
                left -= width(i) * tail;
                right = 0;
                diagonal += width(i) * (1 + tail);
            }
            diagonal -= left * above[i - 1];
            above[i] = right / diagonal;
            m[i] = (6 * (chords[i] - chords[i - 1]) - left * m[i - 1]) / diagonal;
        }
        for (int i = last - 2; i >= 1; i--) {
            m[i] -= above[i] * m[i + 1];
        }
        m[0] = m[1] + head * (m[1] - m[2]);
        m[last] = m[last - 1] + tail * (m[last - 1] - m[last - 2]);
        return m;
    }

    private double width(int i) {
        return x[i + 1] - x[i];
    }

    private static void requireFinite(double[] numbers, String kind) {
        for (double number : numbers) {
            if (!Double.isFinite(number)) {
                throw new IllegalArgumentException("each " + kind + " of a table must be finite, not " + number);
            }
        }
    }
}
