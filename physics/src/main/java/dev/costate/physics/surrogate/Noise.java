package dev.costate.physics.surrogate;

import dev.costate.ode.ModelException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.hipparchus.transform.DftNormalization;
import org.hipparchus.transform.FastFourierTransformer;
import org.hipparchus.transform.TransformType;

/**
 * A detector's noise, as the inner product that it gives to evenly sampled strains. Taper them first: the transform
 * takes them as they are.
 */
public final class Noise {
    private final double step;
    private final DoubleUnaryOperator density;
    private final double lowest;
    private final double highest;

    private Noise(double step, DoubleUnaryOperator density, double lowest, double highest) {
        this.step = step;
        this.density = density;
        this.lowest = lowest;
        this.highest = highest;
    }

    /**
     * Describes the noise by the time between samples, the one-sided power spectral density as a function of frequency,
     * and the band that counts.
     */
    public static Noise of(double step, DoubleUnaryOperator density, double lowest, double highest) {
        if (!(step > 0 && lowest >= 0 && highest > lowest && lowest < 0.5 / step)) {
            throw new ModelException(
                    "the step must be positive, and the band must rise from below half the sampling rate");
        }
        return new Noise(step, density, lowest, highest);
    }

    /** The inner product: 4 Re of the integral of a conj(b)/S over the band. Both strains start at the same time. */
    public double product(double[] a, double[] b) {
        return correlation(a, b)[0][0];
    }

    /** One less the overlap of two strains, without any shift. */
    public double mismatch(double[] a, double[] b) {
        return 1 - product(a, b) / Math.sqrt(product(a, a) * product(b, b));
    }

    /** The least mismatch over a shift of the phase and of the time, the latter to a small part of a sample. */
    public double leastMismatch(double[] a, double[] b) {
        double[][] sums = correlation(a, b);
        int size = sums[0].length;
        IntToDoubleFunction overlap =
                shift -> Math.hypot(sums[0][Math.floorMod(shift, size)], sums[1][Math.floorMod(shift, size)]);
        int best = IntStream.range(0, size)
                .boxed()
                .max(Comparator.comparingDouble(overlap::applyAsDouble))
                .orElseThrow();
        double before = overlap.applyAsDouble(best - 1);
        double after = overlap.applyAsDouble(best + 1);
        double bend = 2 * overlap.applyAsDouble(best) - before - after;
        // The parabola through the three best shifts has its peak this far above the middle one.
        double gain = bend > 0 ? (after - before) * (after - before) / (8 * bend) : 0;
        return 1 - (overlap.applyAsDouble(best) + gain) / Math.sqrt(product(a, a) * product(b, b));
    }

    /** The complex product for each shift by whole samples. Padding keeps the ends from wrapping round. */
    private double[][] correlation(double[] a, double[] b) {
        int size = 2 * nextPowerOfTwo(Math.max(a.length, b.length));
        double[][] first = transform(Arrays.copyOf(a, size), new double[size]);
        double[][] second = transform(Arrays.copyOf(b, size), new double[size]);
        double[] real = new double[size];
        double[] imaginary = new double[size];
        for (int k = 1; k < size / 2; k++) {
            double frequency = k / (size * step);
            double weight = frequency >= lowest && frequency <= highest
                    ? 4 * step / size / density.applyAsDouble(frequency)
                    : 0;
            if (!(weight >= 0 && Double.isFinite(weight))) {
                throw new ModelException(
                        "the noise must be positive throughout the band, and at " + frequency + " it is not");
            }
            real[k] = weight * (first[0][k] * second[0][k] + first[1][k] * second[1][k]);
            imaginary[k] = weight * (first[1][k] * second[0][k] - first[0][k] * second[1][k]);
        }
        return transform(real, imaginary);
    }

    /** The discrete Fourier transform of a power of two of numbers, in place. */
    private static double[][] transform(double[] real, double[] imaginary) {
        double[][] data = {real, imaginary};
        FastFourierTransformer.transformInPlace(data, DftNormalization.STANDARD, TransformType.FORWARD);
        return data;
    }

    /** The least power of two that is at least this count, and at least 2. */
    private static int nextPowerOfTwo(int count) {
        return 2 * Integer.highestOneBit(Math.max(1, count - 1));
    }
}
