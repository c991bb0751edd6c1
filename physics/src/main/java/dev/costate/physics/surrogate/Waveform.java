package dev.costate.physics.surrogate;

import dev.costate.formats.CsvWriter;
import dev.costate.formats.Spelling;
import dev.costate.ode.ModelException;
import dev.costate.ode.SolveException;
import dev.costate.physics.surrogate.internal.request.WaveformInputs;
import dev.costate.physics.surrogate.internal.waveforms.Strains;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An immutable waveform: its polarisations if it has an observer, and else its modes. */
public final class Waveform {
    private final double[] times;
    private final List<Mode> modes;
    /**
     * The strains, indexed by direction, channel and time. Direction 0 holds the values, and any others their
     * derivatives.
     */
    private final double[][][] data;

    private final List<String> warnings;
    private final Supplier<double[][]> spins;

    private Waveform(
            double[] times, List<Mode> modes, double[][][] data, List<String> warnings, Supplier<double[][]> spins) {
        this.times = times;
        this.modes = modes;
        this.data = data;
        this.warnings = warnings;
        this.spins = spins;
    }

    /** Takes strains into the caller's units, and tapers them. Their data are changed in place. */
    static Waveform of(WaveformInputs inputs, Strains strains, List<String> warnings) {
        double[] times = inputs.times().inCallersUnit(strains.times());
        double end = Arrays.stream(times).max().orElseThrow();
        double[] factors = new double[times.length];
        Arrays.setAll(factors, i -> tapered(inputs.amplitude(), end - times[i], inputs.taper()));
        for (double[][] channels : strains.data()) {
            for (double[] series : channels) {
                for (int i = 0; i < series.length; i++) {
                    series[i] *= factors[i];
                }
            }
        }
        for (double[] series : strains.data()[0]) {
            if (!Double.isFinite(series[0] + series[series.length - 1])) {
                throw new SolveException("the waveform is not finite this far outside the model's range");
            }
        }
        List<Mode> modes = inputs.hasObserver() ? List.of() : strains.modes();
        return new Waveform(times, modes, strains.data(), warnings, strains.spins());
    }

    /** An amplitude under Planck's window, which falls to zero as the time that is left falls below a duration. */
    private static double tapered(double amplitude, double left, double duration) {
        if (left >= duration) {
            return amplitude;
        }
        return amplitude / (1 + Math.exp(duration / left - duration / (duration - left)));
    }

    public double[] times() {
        return times.clone();
    }

    public double[] plus() {
        return polarisation(0);
    }

    public double[] cross() {
        return polarisation(1);
    }

    /** Its modes. There are none if it has an observer. */
    public List<Mode> modes() {
        return modes;
    }

    public double[] real(int l, int m) {
        return data[0][2 * index(l, m)].clone();
    }

    public double[] imaginary(int l, int m) {
        return data[0][2 * index(l, m) + 1].clone();
    }

    /** At each time, both holes' spins in the inertial frame: x, y and z of the first, and then of the second. */
    public double[][] spins() {
        double[][] channels = spins.get();
        return IntStream.range(0, times.length)
                .mapToObj(time -> Arrays.stream(channels)
                        .mapToDouble(series -> series.length == 1 ? series[0] : series[time])
                        .toArray())
                .toArray(double[][]::new);
    }

    /** The derivative of its strains with respect to one of {@link Request#PARAMETERS}, at fixed times. */
    public Waveform derivative(String parameter) {
        int index = Request.PARAMETERS.indexOf(parameter);
        if (index < 0) {
            throw new ModelException(
                    "there is no parameter '" + parameter + "'; " + Spelling.hint(parameter, Request.PARAMETERS));
        }
        if (data.length == 1) {
            throw new ModelException("derivatives must be asked for, by Request.withDerivatives()");
        }
        return new Waveform(times, modes, new double[][][] {data[1 + index]}, warnings, () -> {
            throw new ModelException("a derivative has no spins");
        });
    }

    /** A warning if the model was extrapolated, and else none. */
    public List<String> warnings() {
        return warnings;
    }

    /** Writes a table with the columns t, hplus and hcross, or t, re_2_2, im_2_2 and so on. */
    public void write(Path file) {
        Stream<String> names = modes.isEmpty()
                ? Stream.of("hplus", "hcross")
                : modes.stream().flatMap(mode -> Stream.of("re_", "im_").map(part -> part + mode.l() + "_" + mode.m()));
        CsvWriter.write(file, Stream.concat(Stream.of("t"), names).toList(), csv -> {
            for (int row = 0; row < times.length; row++) {
                csv.number(times[row]);
                for (double[] series : data[0]) {
                    csv.number(series[row]);
                }
                csv.endRow();
            }
        });
    }

    private double[] polarisation(int channel) {
        if (!modes.isEmpty()) {
            throw new ModelException("polarisations need an observer; give the request one");
        }
        return data[0][channel].clone();
    }

    private int index(int l, int m) {
        int index = modes.indexOf(new Mode(l, m));
        if (index < 0) {
            throw new ModelException(
                    modes.isEmpty()
                            ? "a waveform with an observer has only polarisations"
                            : "the waveform has the modes " + modes + ", and not " + new Mode(l, m));
        }
        return index;
    }
}
