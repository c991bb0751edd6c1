package dev.costate.physics.surrogate;

import dev.costate.formats.CsvWriter;
import dev.costate.formats.Spelling;
import dev.costate.ode.ModelException;
import dev.costate.ode.SolveException;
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
    /** By direction, channel and time. */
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

    /** From dimensionless times and strains, which it scales and tapers in place. */
    static Waveform of(
            Request request,
            double[] times,
            List<Mode> modes,
            double[][][] data,
            List<String> warnings,
            Supplier<double[][]> spins) {
        double[] scaled = request.times.length > 0
                ? request.times
                : Arrays.stream(times).map(time -> time * request.seconds).toArray();
        double end = Arrays.stream(scaled).max().orElseThrow();
        double[] factors = new double[scaled.length];
        // Planck's window.
        Arrays.setAll(
                factors,
                i -> end - scaled[i] >= request.taper
                        ? request.amplitude
                        : request.amplitude
                                / (1
                                        + Math.exp(request.taper / (end - scaled[i])
                                                - request.taper / (request.taper - (end - scaled[i])))));
        Arrays.stream(data)
                .flatMap(Arrays::stream)
                .forEach(series -> Arrays.setAll(series, i -> series[i] * factors[i]));
        if (!Double.isFinite(Arrays.stream(data[0])
                .mapToDouble(series -> series[series.length - 1] + series[0])
                .sum())) {
            throw new SolveException("the waveform is not finite this far outside the model's range");
        }
        return new Waveform(scaled, request.observer.length > 0 ? List.of() : modes, data, warnings, spins);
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

    /** Empty if it has an observer. */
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
                        .mapToDouble(series -> series[time % series.length])
                        .toArray())
                .toArray(double[][]::new);
    }

    /** The derivative of its strains with respect to one of {@link Request#PARAMETERS}, at fixed times. */
    public Waveform derivative(String parameter) {
        int index = Request.PARAMETERS.indexOf(parameter);
        if (index < 0 || data.length == 1) {
            throw new ModelException(
                    index < 0
                            ? "there is no parameter '" + parameter + "'; "
                                    + Spelling.hint(parameter, Request.PARAMETERS)
                            : "derivatives must be asked for, by Request.withDerivatives()");
        }
        return new Waveform(times, modes, new double[][][] {data[1 + index]}, warnings, () -> {
            throw new ModelException("a derivative has no spins");
        });
    }

    /** Whether the model was extrapolated. */
    public List<String> warnings() {
        return warnings;
    }

    /** With the columns t, hplus and hcross, or t, re_2_2, im_2_2 and so on. */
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
