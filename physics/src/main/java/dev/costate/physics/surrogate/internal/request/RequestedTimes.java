package dev.costate.physics.surrogate.internal.request;

import dev.costate.ode.ModelException;
import java.util.Arrays;
import java.util.Locale;

/**
 * The times at which a waveform is sampled, in the caller's unit: those of a list, even steps, or else the model's own.
 *
 * @param timeUnit the total mass in that unit
 * @param listed the times, or else empty
 * @param step the step, or else 0
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
public record RequestedTimes(double timeUnit, double[] listed, double step) {
    private static final int MOST_SAMPLES = 50_000_000;

    /** Rounding may put a time this far outside a model's range, in M. */
    private static final double SLACK = 1e-7;

    public boolean isEven() {
        return step > 0;
    }

    /** The times to give, in M, from the model's own and that of the start. */
    public double[] grid(double[] own, double start) {
        double end = own[own.length - 1];
        if (listed.length > 0) {
            return listedGrid(start, end);
        }
        if (isEven()) {
            return evenGrid(start, end);
        }
        return Arrays.stream(own).filter(time -> time >= start - SLACK).toArray();
    }

    /** A {@link #grid} in the caller's unit. Listed times come back with the bits that they had. */
    public double[] inCallersUnit(double[] grid) {
        return listed.length > 0
                ? listed
                : Arrays.stream(grid).map(time -> time * timeUnit).toArray();
    }

    private double[] listedGrid(double start, double end) {
        if (isEven()) {
            throw new ModelException("give dt or times, not both");
        }
        double[] grid = Arrays.stream(listed).map(time -> time / timeUnit).toArray();
        if (!Arrays.stream(grid).allMatch(time -> time >= start - SLACK && time <= end + SLACK)) {
            throw new ModelException(String.format(
                    Locale.ROOT, "the times must lie within [%.6g, %.6g]", start * timeUnit, end * timeUnit));
        }
        return grid;
    }

    private double[] evenGrid(double start, double end) {
        double dt = step / timeUnit;
        if ((end - start) / dt > MOST_SAMPLES) {
            throw new ModelException(
                    "dt = " + step + " gives more than " + MOST_SAMPLES + " samples; raise it, or f_low");
        }
        double[] grid = new double[(int) Math.ceil((end - start) / dt)];
        Arrays.setAll(grid, sample -> start + sample * dt);
        return grid;
    }
}
