package dev.costate.physics.surrogate;

import dev.costate.ode.ModelException;
import dev.costate.physics.spin.BlackHoles;
import dev.costate.physics.surrogate.internal.numerics.Quaternions;
import dev.costate.physics.surrogate.internal.request.BinaryParameters;
import dev.costate.physics.surrogate.internal.request.RequestedFrequencies;
import dev.costate.physics.surrogate.internal.request.RequestedModes;
import dev.costate.physics.surrogate.internal.request.RequestedTimes;
import dev.costate.physics.surrogate.internal.request.WaveformInputs;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;

/**
 * An immutable description of a waveform. Without a mass, times are in M, frequencies in cycles/M, and strains are r
 * h/M. Frequencies are twice the orbit's, and t = 0 is near the peak. At the reference frequency, z is along the
 * orbital angular momentum and x runs from the second hole to the first.
 */
public final class Request {
    /** What {@link Waveform#derivative} takes. */
    public static final List<String> PARAMETERS =
            List.of("q", "chi1_x", "chi1_y", "chi1_z", "chi2_x", "chi2_y", "chi2_z");

    private static final double MEGAPARSEC_SECONDS = 3.085677581491367e22 / 299_792_458;

    private final double[] parameters;

    /** The total mass in the caller's unit of time. */
    private double timeUnit = 1;

    /** The factor that takes r h/M to the caller's strain. */
    private double amplitude = 1;

    private double low;
    private double reference;
    private double step;
    private double[] times = {};
    private double[] observer = {};
    private double[] frame = WaveformInputs.unturnedFrame();
    private List<Mode> modes = List.of();
    private int highestL = RequestedModes.ANY_L;
    private double taper;
    private boolean unlimited;
    private boolean differentiated;

    private Request(double[] parameters) {
        this.parameters = parameters;
    }

    private Request(Request original) {
        parameters = original.parameters;
        timeUnit = original.timeUnit;
        amplitude = original.amplitude;
        low = original.low;
        reference = original.reference;
        step = original.step;
        times = original.times;
        observer = original.observer;
        frame = original.frame;
        modes = original.modes;
        highestL = original.highestL;
        taper = original.taper;
        unlimited = original.unlimited;
        differentiated = original.differentiated;
    }

    /**
     * A request for the binary with q = m1/m2, which may be below 1. By default it asks for all modes, over the whole
     * model, on the model's own times.
     */
    public static Request of(double q, double[] chi1, double[] chi2) {
        for (double[] spin : List.of(chi1, chi2)) {
            if (spin.length != 3 || !Double.isFinite(spin[0] + spin[1] + spin[2])) {
                throw new ModelException((spin == chi1 ? "chi1" : "chi2")
                        + " must be a vector of 3 finite numbers, not " + Arrays.toString(spin));
            }
        }
        return new Request(
                new double[] {positive("the mass ratio", q), chi1[0], chi1[1], chi1[2], chi2[0], chi2[1], chi2[2]});
    }

    /** Times are then in seconds and frequencies in Hz. The total mass is in the Sun's, and the distance in Mpc. */
    public Request physical(double mass, double distance) {
        return changed(copy -> {
            copy.timeUnit = positive("the mass", mass) * BlackHoles.SOLAR_SECONDS;
            copy.amplitude = copy.timeUnit / (positive("the distance", distance) * MEGAPARSEC_SECONDS);
        });
    }

    /** Where the waveform starts. Zero means the whole model. */
    public Request startFrequency(double frequency) {
        return changed(copy -> copy.low = frequency == 0 ? 0 : positive("f_low", frequency));
    }

    /** Where the spins and the frame are given. Zero means at the start. */
    public Request referenceFrequency(double frequency) {
        return changed(copy -> copy.reference = frequency == 0 ? 0 : positive("f_ref", frequency));
    }

    public Request step(double dt) {
        return changed(copy -> copy.step = positive("dt", dt));
    }

    /** Exactly these times. The result at one of them does not depend on the others. */
    public Request times(double... times) {
        if (times.length == 0) {
            throw new ModelException("there must be at least one time");
        }
        return changed(copy -> copy.times = times.clone());
    }

    /**
     * Asks for the polarisations instead of the modes, seen from the polar angle {@code inclination} and the azimuth
     * pi/2 - phiRef.
     */
    public Request observer(double inclination, double phiRef) {
        if (!Double.isFinite(inclination + phiRef)) {
            throw new ModelException("the inclination and phi_ref must be finite");
        }
        return changed(copy -> copy.observer = Quaternions.lineOfSight(inclination, phiRef));
    }

    /**
     * For a precessing model, the coprecessing frame's quaternion, scalar first, and the orbital phase at the reference
     * frequency. The spins stay given in the coorbital frame.
     */
    public Request frame(double[] quaternion, double orbitalPhase) {
        if (quaternion.length != 4
                || !(Math.abs(Arrays.stream(quaternion).map(part -> part * part).sum() - 1) < 1e-6)
                || !Double.isFinite(orbitalPhase)) {
            throw new ModelException("the frame needs a quaternion of length 1 and a finite phase");
        }
        return changed(
                copy -> copy.frame = DoubleStream.concat(Arrays.stream(quaternion), DoubleStream.of(orbitalPhase))
                        .toArray());
    }

    /**
     * Asks for only these modes. An aligned model adds those of opposite m. A precessing one selects in its coorbital
     * frame, and gives all m of each l.
     */
    public Request modes(Mode... modes) {
        return changed(copy -> copy.modes = List.of(modes));
    }

    /** Asks for only the modes up to this l. */
    public Request highestL(int l) {
        return changed(copy -> copy.highestL = l);
    }

    /** Takes the waveform smoothly to zero over this last stretch of time. */
    public Request taper(double duration) {
        return changed(copy -> copy.taper = positive("the taper's duration", duration));
    }

    /** Allows any mass ratio and spins. */
    public Request unlimitedExtrapolation() {
        return changed(copy -> copy.unlimited = true);
    }

    /** Also computes {@link Waveform#derivative}. */
    public Request withDerivatives() {
        return changed(copy -> copy.differentiated = true);
    }

    WaveformInputs inputs() {
        return new WaveformInputs(
                new BinaryParameters(parameters, differentiated),
                new RequestedFrequencies(timeUnit, low, reference),
                new RequestedTimes(timeUnit, times, step),
                new RequestedModes(modes, highestL),
                frame,
                observer,
                amplitude,
                taper,
                unlimited);
    }

    private static double positive(String what, double value) {
        if (!(value > 0 && Double.isFinite(value))) {
            throw new ModelException(what + " must be a positive number, not " + value);
        }
        return value;
    }

    private Request changed(Consumer<Request> change) {
        Request copy = new Request(this);
        change.accept(copy);
        return copy;
    }
}
