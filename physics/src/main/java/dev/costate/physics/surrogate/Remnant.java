package dev.costate.physics.surrogate;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a remnant surrogate predicts. */
public final class Remnant {
    private final double[] values;
    private final double @Nullable [] errors;
    private final String frame;
    private final List<String> warnings;

    Remnant(double[] values, double @Nullable [] errors, String frame, List<String> warnings) {
        this.values = values;
        this.errors = errors;
        this.frame = frame;
        this.warnings = warnings;
    }

    /** The mass, as a share of the total mass. */
    public double mass() {
        return values[0];
    }

    /** The dimensionless spin. */
    public double[] spin() {
        return Arrays.copyOfRange(values, 1, 4);
    }

    /** The recoil velocity, over the speed of light. */
    public double[] kick() {
        return Arrays.copyOfRange(values, 4, 7);
    }

    /**
     * The standard deviations of the mass, the spin and the kick, in the coorbital frame at t = -100 M. Only surfinBH's
     * files allow them.
     */
    public Optional<Remnant> errors() {
        return Optional.ofNullable(errors)
                .map(deviations -> new Remnant(deviations, null, RemnantModel.UNEVOLVED, List.of()));
    }

    /** The frame and the epoch of the given spins, and of the vectors here. */
    public String frame() {
        return frame;
    }

    /** A warning if the model was extrapolated, and else none. */
    public List<String> warnings() {
        return warnings;
    }
}
