package dev.costate.physics.surrogate.internal.waveforms;

import dev.costate.physics.surrogate.Mode;
import dev.costate.physics.surrogate.internal.numerics.SeriesChannels;
import java.util.List;
import java.util.function.Supplier;

/**
 * A waveform in the models' units, with times in M and strains as r h/M.
 *
 * @param data the {@link SeriesChannels} of both polarisations, or of the real and the imaginary part of each mode
 * @param spins computes the six components of both spins in the inertial frame, each as a channel
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
public record Strains(double[] times, List<Mode> modes, double[][][] data, Supplier<double[][]> spins) {}
