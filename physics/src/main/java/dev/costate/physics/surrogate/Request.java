package dev.costate.physics.surrogate;

import dev.costate.ode.ModelException;
import dev.costate.physics.spin.BlackHoles;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * An immutable description of a waveform. Without a mass, times are in M, frequencies in cycles/M, and strains are r h/M. Frequencies are twice the orbit's, and t = 0 is near the peak.
 * At the reference frequency, z is along the orbital angular momentum and x runs from the second hole to the first.
 */
public final class Request {
    /** What {@link Waveform#derivative} takes. */
    public static final List<String> PARAMETERS =
            List.of("q", "chi1_x", "chi1_y", "chi1_z", "chi2_x", "chi2_y", "chi2_z");

    private static final double MEGAPARSEC_SECONDS = 3.085677581491367e22 / 299_792_458;
    private static final int MOST_SAMPLES = 50_000_000;

    /** The unit of time, and the factor on the strain. */
    double seconds = 1;

    double amplitude = 1;
    double low;
    double reference;
    double step;
    double[] times = {};
    double[] observer = {};
    double[] frame = {1, 0, 0, 0, 0};
    List<Mode> modes = List.of();
    int highestL = Integer.MAX_VALUE;
    double taper;
    boolean unlimited;
    boolean differentiated;

    private final double[] parameters;

    private Request(double[] parameters) {
        this.parameters = parameters;
    }

    /** With q = m1/m2, which may be below 1. By default it asks for all modes, over the whole model, on the model's own times. */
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
            copy.seconds = positive("the mass", mass) * BlackHoles.SOLAR_SECONDS;
            copy.amplitude = copy.seconds / (positive("the distance", distance) * MEGAPARSEC_SECONDS);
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

    /** Asks for the polarisations instead of the modes, seen from the polar angle {@code inclination} and the azimuth pi/2 - phiRef. */
    public Request observer(double inclination, double phiRef) {
        if (!Double.isFinite(inclination + phiRef)) {
            throw new ModelException("the inclination and phi_ref must be finite");
        }
        return changed(copy -> copy.observer = Wigner.observer(inclination, phiRef));
    }

    /** For a precessing model, the coprecessing frame's quaternion, scalar first, and the orbital phase at the reference frequency. The spins stay given in the coorbital frame. */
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

    /** Only these. An aligned model adds those of opposite m. A precessing one selects in its coorbital frame, and gives all m of each l. */
    public Request modes(Mode... modes) {
        return changed(copy -> copy.modes = List.of(modes));
    }

    /** Only the modes up to this l. */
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

    boolean isSwapped() {
        return parameters[0] < 1;
    }

    /** The parameters with the heavier hole first, in a frame turned by pi if that swaps them; and then their derivatives with respect to the given ones. */
    double[][] directions() {
        double[][] directions = new double[differentiated ? 1 + parameters.length : 1][];
        Arrays.setAll(directions, direction -> {
            double[] p = direction == 0
                    ? parameters.clone()
                    : IntStream.range(0, parameters.length)
                            .mapToDouble(i -> i == direction - 1 ? 1 : 0)
                            .toArray();
            return isSwapped()
                    ? new double[] {
                        direction == 0 ? 1 / p[0] : -p[0] / (parameters[0] * parameters[0]),
                        -p[4],
                        -p[5],
                        p[6],
                        -p[1],
                        -p[2],
                        p[3]
                    }
                    : p;
        });
        return directions;
    }

    /** Values that do not depend on the parameters, as channels. */
    double[][][] fixed(double... values) {
        return Pointwise.constant(IntStream.rangeClosed(0, differentiated ? parameters.length : 0)
                .mapToObj(direction -> direction == 0 ? values : new double[values.length])
                .toArray(double[][]::new));
    }

    /** The orbital angular frequencies at the start and at the reference, in units of the total mass. */
    double[] omegas() {
        if (reference > 0 && reference < low) {
            throw new ModelException("f_ref must be at least f_low, " + low + ", not " + reference);
        }
        return new double[] {Math.PI * seconds * low, Math.PI * seconds * (reference > 0 ? reference : low)};
    }

    ModelException outOfRange(double omega, double lowest, double highest) {
        return new ModelException(String.format(
                Locale.ROOT,
                "%s must lie from %.5g to %.5g for this binary, not at %.5g",
                low > 0 && omega == omegas()[0] ? "f_low" : "f_ref",
                lowest / (Math.PI * seconds),
                highest / (Math.PI * seconds),
                omega / (Math.PI * seconds)));
    }

    /** Those of the stored modes that are asked for. */
    List<Mode> select(List<Mode> stored, boolean mirrored) {
        if (!modes.isEmpty() && highestL != Integer.MAX_VALUE) {
            throw new ModelException("give a list of modes or the highest l, not both");
        }
        UnaryOperator<Mode> kind = mode -> mirrored ? new Mode(mode.l(), Math.abs(mode.m())) : mode;
        List<Mode> selected = stored.stream()
                .filter(mode -> mode.l() <= highestL
                        && (modes.isEmpty() || modes.stream().map(kind).anyMatch(kind.apply(mode)::equals)))
                .toList();
        if (selected.isEmpty() || !stored.containsAll(modes)) {
            throw new ModelException("the model's modes are "
                    + stored.stream().filter(mode -> !mirrored || mode.m() >= 0).toList()
                    + (mirrored ? " and their mirror images" : "") + ", so it cannot give "
                    + (modes.isEmpty() ? "l up to " + highestL : modes));
        }
        return selected;
    }

    /** The times to give, in M, from the model's own and that of the start. */
    double[] grid(double[] own, double start) {
        double end = own[own.length - 1];
        if (times.length > 0) {
            if (step > 0) {
                throw new ModelException("give dt or times, not both");
            }
            double slack = 1e-7;
            if (!Arrays.stream(times)
                    .allMatch(time -> time / seconds >= start - slack && time / seconds <= end + slack)) {
                throw new ModelException(String.format(
                        Locale.ROOT, "the times must lie within [%.6g, %.6g]", start * seconds, end * seconds));
            }
            return Arrays.stream(times).map(time -> time / seconds).toArray();
        }
        if (step == 0) {
            return Arrays.stream(own).filter(time -> time >= start - 1e-7).toArray();
        }
        double dt = step / seconds;
        if ((end - start) / dt > MOST_SAMPLES) {
            throw new ModelException(
                    "dt = " + step + " gives more than " + MOST_SAMPLES + " samples; raise it, or f_low");
        }
        double[] even = new double[(int) Math.ceil((end - start) / dt)];
        Arrays.setAll(even, sample -> start + sample * dt);
        return even;
    }

    private static double positive(String what, double value) {
        if (!(value > 0 && Double.isFinite(value))) {
            throw new ModelException(what + " must be a positive number, not " + value);
        }
        return value;
    }

    private Request changed(Consumer<Request> change) {
        var copy = new Request(parameters);
        copy.seconds = seconds;
        copy.amplitude = amplitude;
        copy.low = low;
        copy.reference = reference;
        copy.step = step;
        copy.times = times;
        copy.observer = observer;
        copy.frame = frame;
        copy.modes = modes;
        copy.highestL = highestL;
        copy.taper = taper;
        copy.unlimited = unlimited;
        copy.differentiated = differentiated;
        change.accept(copy);
        return copy;
    }
}
