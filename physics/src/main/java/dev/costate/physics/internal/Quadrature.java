package dev.costate.physics.internal;

import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** Gauss-Legendre rules.  */
public final class Quadrature {
    private static final int COUNT = 48;
    private static final double[] NODES = new double[COUNT];
    private static final double[] WEIGHTS = new double[COUNT];

    static {
        for (int i = 0; i < COUNT; i++) {
            double x = Math.cos(Math.PI * (i + 0.75) / (COUNT + 0.5));
            double slope = 0;
            for (int newton = 0; newton < 6; newton++) {
                double lower = 0;
                double value = 1;
                for (int n = 1; n <= COUNT; n++) {
                    double higher = ((2 * n - 1) * x * value - (n - 1) * lower) / n;
                    lower = value;
                    value = higher;
                }
                slope = COUNT * (x * value - lower) / (x * x - 1);
                x -= value / slope;
            }
            NODES[i] = (1 + x) / 2;
            WEIGHTS[i] = 1 / ((1 - x * x) * slope * slope);
        }
    }

    private Quadrature() {}

    public static double integral(DoubleUnaryOperator function, double from, double to) {
        return (to - from)
                * IntStream.range(0, COUNT)
                        .mapToDouble(i -> WEIGHTS[i] * function.applyAsDouble(from + (to - from) * NODES[i]))
                        .sum();
    }
}
