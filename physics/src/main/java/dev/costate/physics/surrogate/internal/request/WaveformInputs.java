package dev.costate.physics.surrogate.internal.request;

import dev.costate.physics.surrogate.Request;
import dev.costate.physics.surrogate.internal.numerics.SeriesChannels;

/**
 * All that a {@link Request} says, as the models read it.
 *
 * @param frame the coprecessing frame's quaternion and the orbital phase, at the reference frequency
 * @param observer the quaternion that takes z to the line of sight, or empty if the modes are asked for
 * @param amplitude the factor that takes r h/M to the caller's strain
 * @param taper the duration of the final taper in the caller's unit of time, or else 0
 * @param unlimited whether the model may be extrapolated without limit
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
public record WaveformInputs(
        BinaryParameters binary,
        RequestedFrequencies frequencies,
        RequestedTimes times,
        RequestedModes modes,
        double[] frame,
        double[] observer,
        double amplitude,
        double taper,
        boolean unlimited) {
    /** The {@link #frame} that is not turned and has no phase. */
    public static double[] unturnedFrame() {
        return new double[] {1, 0, 0, 0, 0};
    }

    public boolean hasObserver() {
        return observer.length > 0;
    }

    /** The observer's quaternion, if there is one, as {@link SeriesChannels}. */
    public double[][][] observerChannels() {
        return binary.fixedChannels(observer);
    }
}
