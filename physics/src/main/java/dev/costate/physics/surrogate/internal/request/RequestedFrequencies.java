package dev.costate.physics.surrogate.internal.request;

import dev.costate.ode.ModelException;
import java.util.Locale;

/**
 * The gravitational-wave frequencies at which a waveform starts, and at which its spins are given. Zero stands for the
 * start of the model, and for the start of the waveform.
 *
 * @param timeUnit the total mass in the caller's unit of time
 */
public record RequestedFrequencies(double timeUnit, double low, double reference) {
    /** The orbital angular frequency at the start, in units of the total mass. */
    public double startOmega() {
        return omega(low);
    }

    /** The orbital angular frequency at the reference, in units of the total mass. */
    public double referenceOmega() {
        return omega(reference > 0 ? reference : low);
    }

    /** The error for an orbital angular frequency outside a model's range, in the caller's units. */
    public ModelException outOfRange(double omega, double lowest, double highest) {
        return new ModelException(String.format(
                Locale.ROOT,
                "%s must lie from %.5g to %.5g for this binary, not at %.5g",
                low > 0 && omega == startOmega() ? "f_low" : "f_ref",
                frequency(lowest),
                frequency(highest),
                frequency(omega)));
    }

    private double omega(double frequency) {
        if (reference > 0 && reference < low) {
            throw new ModelException("f_ref must be at least f_low, " + low + ", not " + reference);
        }
        return Math.PI * timeUnit * frequency;
    }

    private double frequency(double omega) {
        return omega / (Math.PI * timeUnit);
    }
}
