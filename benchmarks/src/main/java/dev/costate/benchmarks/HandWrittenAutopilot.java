package dev.costate.benchmarks;

import dev.costate.ode.Parameters;
import java.util.Arrays;
import org.hipparchus.ode.OrdinaryDifferentialEquation;

/** The autopilot's equations as a careful user of Hipparchus would write them. */
final class HandWrittenAutopilot implements OrdinaryDifferentialEquation {
    private static final double[] UPPER_GAINS = {4, 0.2, 2};

    private final double command;
    private final double[][][] weights = new double[3][][];
    private final double[][] biases = new double[3][];
    private final double[][] values = {new double[3], new double[10], new double[10], new double[3]};

    HandWrittenAutopilot(Parameters parameters, double command) {
        this.command = command;
        Arrays.setAll(weights, layer -> parameters.matrix("gains." + layer + ".weight"));
        Arrays.setAll(biases, layer -> parameters.vector("gains." + layer + ".bias"));
    }

    @Override
    public int getDimension() {
        return 9;
    }

    @Override
    public double[] computeDerivatives(double t, double[] x) {
        double h = x[0];
        double speed = x[1];
        double alpha = x[2];
        double q = x[3];
        double fin = x[5];
        double mach = speed / Math.sqrt(1.4 * 286 * (288.15 - 0.0065 * h));
        double force = 0.5 * 1.225 * Math.exp(-h / 8435) * speed * speed * 0.0409;
        double size = Math.abs(alpha);
        double normal = alpha * (19.373 * alpha * alpha - 31.023 * size - 9.717 * (2 - mach / 3)) - 1.948 * fin;
        double moment = alpha * (40.44 * alpha * alpha - 64.015 * size + 2.922 * (8 * mach / 3 - 7)) - 11.803 * fin;
        double sinAlpha = Math.sin(alpha);
        double cosAlpha = Math.cos(alpha);
        double sinGamma = Math.sin(x[4] - alpha);
        double weight = 9.8 * Math.cos(x[4] - alpha);
        double lift = force / 204.02 * (normal * cosAlpha + 0.3 * sinAlpha);
        double[] gains = gains(size / Math.toRadians(30), mach / 4, h / 11000);
        return new double[] {
            speed * sinGamma,
            force / 204.02 * (normal * sinAlpha - 0.3 * cosAlpha) - 9.8 * sinGamma,
            (lift + weight) / speed + q,
            force * 0.2286 / 247.439 * moment,
            q,
            x[6],
            22500 * (gains[1] * x[7] + gains[2] * q - fin) - 210 * x[6],
            gains[0] * (command - lift) + q + (command + weight) / speed,
            (command - x[8]) / 0.2
        };
    }

    private double[] gains(double first, double second, double third) {
        values[0][0] = first;
        values[0][1] = second;
        values[0][2] = third;
        for (int layer = 0; layer < 3; layer++) {
            for (int unit = 0; unit < biases[layer].length; unit++) {
                double sum = biases[layer][unit];
                for (int i = 0; i < values[layer].length; i++) {
                    sum += weights[layer][unit][i] * values[layer][i];
                }
                // Math.tanh is no intrinsic before JDK 24, and takes several times as long as this.
                values[layer + 1][unit] = layer < 2
                        ? 1 - 2 / (Math.exp(2 * sum) + 1)
                        : 0.001 + (UPPER_GAINS[unit] - 0.001) / (1 + Math.exp(-sum));
            }
        }
        return values[3];
    }
}
