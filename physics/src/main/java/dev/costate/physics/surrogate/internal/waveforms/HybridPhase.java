package dev.costate.physics.surrogate.internal.waveforms;

import dev.costate.physics.surrogate.internal.numerics.NaturalSpline;
import dev.costate.physics.surrogate.internal.request.RequestedTimes;
import dev.costate.physics.surrogate.internal.request.WaveformInputs;
import java.util.Arrays;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.hipparchus.analysis.solvers.BrentSolver;

/**
 * The phase of the mode (2,2) of one NRHybSur3dq8 waveform, which is twice the orbit's. It tells where the requested
 * frequencies lie, by LALSuite's rules.
 */
final class HybridPhase {
    /** LALSuite's even samples count from this many of the model's times before the start. */
    static final int LEAD = 5;

    private final WaveformInputs inputs;
    private final double[] times;
    private final NaturalSpline spline;

    /** The phase at the model's times, and then its derivatives in any further directions. */
    private final double[][] phases;

    HybridPhase(WaveformInputs inputs, double[] times, NaturalSpline spline, double[][] phases) {
        this.inputs = inputs;
        this.times = times;
        this.spline = spline;
        this.phases = phases;
    }

    /** The times to give, in M, from the starting frequency on. */
    double[] grid() {
        RequestedTimes requested = inputs.times();
        if (inputs.frequencies().low() == 0) {
            return requested.grid(times, times[0]);
        }
        double omega = inputs.frequencies().startOmega();
        // This also refuses a frequency that is out of range, so even samples need it too.
        double start = timeOf(omega);
        if (!requested.isEven()) {
            return requested.grid(times, start);
        }
        double[] even = requested.grid(times, times[Math.max(0, nearest(times, phases[0], omega) - LEAD)]);
        return Arrays.copyOfRange(even, nearestSample(even, omega), even.length);
    }

    /** For each direction, the phase at the reference frequency, as a point with one channel. */
    double[][] atReference(double[] grid) {
        double omega = inputs.frequencies().referenceOmega();
        double time = referenceTime(omega, grid);
        double[] phase = spline.through(phases[0]).apply(time);
        double[][] results = new double[phases.length][1];
        // Swapping the holes adds half a turn to the orbit.
        results[0][0] = phase[0] - (inputs.binary().isSwapped() ? 2 * Math.PI : 0);
        // Unless it is a sample, the reference time moves with the parameters, so as to keep its frequency.
        boolean timeMoves = omega > 0 && !inputs.times().isEven();
        for (int direction = 1; direction < phases.length; direction++) {
            double[] change = spline.through(phases[direction]).apply(time);
            results[direction][0] = change[0] - (timeMoves ? phase[1] * change[1] / phase[2] : 0);
        }
        return results;
    }

    /**
     * With an even step the reference is a sample, as in LALSuite. Otherwise it is the time of the frequency itself.
     */
    private double referenceTime(double omega, double[] grid) {
        if (omega == 0) {
            return times[0];
        }
        // This also refuses a frequency that is out of range, so even samples need it too.
        double exact = timeOf(omega);
        if (!inputs.times().isEven()) {
            return exact;
        }
        return omega == inputs.frequencies().startOmega() ? grid[0] : grid[nearestSample(grid, omega)];
    }

    /** The first time before the peak at which the orbit has this frequency. */
    private double timeOf(double omega) {
        DoubleFunction<double[]> curve = spline.through(phases[0]);
        DoubleUnaryOperator frequency = time -> curve.apply(time)[1] / 2;
        int after = IntStream.range(0, times.length)
                .takeWhile(node -> times[node] <= 0)
                .filter(node -> frequency.applyAsDouble(times[node]) > omega)
                .findFirst()
                .orElse(0);
        if (after == 0) {
            throw inputs.frequencies().outOfRange(omega, frequency.applyAsDouble(times[0]), frequency.applyAsDouble(0));
        }
        return new BrentSolver(1e-16, 1e-13, 0)
                .solve(1000, time -> frequency.applyAsDouble(time) - omega, times[after - 1], times[after]);
    }

    private int nearestSample(double[] grid, double omega) {
        return nearest(grid, spline.onto(grid).apply(phases[0]), omega);
    }

    /** The sample whose forward difference comes nearest to an orbital frequency, where it is first reached. */
    private static int nearest(double[] times, double[] phase, double omega) {
        IntToDoubleFunction excess = i -> (phase[i + 1] - phase[i]) / (times[i + 1] - times[i]) / 2 - omega;
        int last = times.length - 1;
        int above = IntStream.range(0, last)
                .filter(i -> excess.applyAsDouble(i) > 0)
                .findFirst()
                .orElse(last);
        if (above == 0 || above == last) {
            return above;
        }
        return -excess.applyAsDouble(above - 1) < excess.applyAsDouble(above) ? above - 1 : above;
    }
}
