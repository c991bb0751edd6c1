package dev.costate.physics.surrogate;

import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.KernelBuilder;
import dev.costate.autodiff.internal.kernel.Lanes;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Expressions applied at each time of some series, a block of times in the SIMD lanes at once. Data are indexed by direction, channel and time: the first direction holds
 * the values, and any others their derivatives. A channel of one element is the same at all times.
 */
final class Pointwise {
    private static final Lanes LANES = Lanes.BLOCK;

    private final Vec inputs;
    private final Vec tangents;
    private final Vec outputs;
    private final Map<Boolean, Kernel> kernels = new ConcurrentHashMap<>();

    Pointwise(int channels, UnaryOperator<Vec> function) {
        inputs = Vec.generate(channels, i -> variable("input" + i));
        tangents = Vec.generate(channels, i -> variable("tangent" + i));
        outputs = function.apply(inputs);
    }

    double[][][] apply(double[][][] data) {
        return IntStream.range(0, data.length)
                .mapToObj(direction -> run(
                        direction > 0,
                        direction == 0
                                ? data[0]
                                : Stream.of(data[0], data[direction])
                                        .flatMap(Arrays::stream)
                                        .toArray(double[][]::new)))
                .toArray(double[][][]::new);
    }

    /** At one point, by direction and channel. */
    double[][] at(double[][] point) {
        return Arrays.stream(apply(constant(point)))
                .map(channels ->
                        Arrays.stream(channels).mapToDouble(series -> series[0]).toArray())
                .toArray(double[][]::new);
    }

    static double[][][] constant(double[][] point) {
        return Arrays.stream(point)
                .map(values -> Arrays.stream(values)
                        .mapToObj(value -> new double[] {value})
                        .toArray(double[][]::new))
                .toArray(double[][][]::new);
    }

    /** The channels of all, one after the other. */
    static double[][][] join(double[][][]... parts) {
        return IntStream.range(0, parts[0].length)
                .mapToObj(direction -> Arrays.stream(parts)
                        .flatMap(part -> Arrays.stream(part[direction]))
                        .toArray(double[][]::new))
                .toArray(double[][][]::new);
    }

    /** A linear map, which is the same for values and derivatives. */
    static double[][][] map(double[][][] data, UnaryOperator<double[]> linear) {
        return Arrays.stream(data)
                .map(channels -> Arrays.stream(channels).map(linear).toArray(double[][]::new))
                .toArray(double[][][]::new);
    }

    private double[][] run(boolean differentiated, double[][] channels) {
        Kernel kernel = kernels.computeIfAbsent(differentiated, this::compile);
        int length =
                Arrays.stream(channels).mapToInt(series -> series.length).max().orElseThrow();
        double[] in = LANES.allocate(channels.length);
        double[] out = LANES.allocate(outputs.size());
        double[][] results = new double[outputs.size()][length];
        Call call = kernel.bind(in, out);
        for (int channel = 0; channel < channels.length; channel++) {
            Arrays.fill(in, LANES.at(channel, 0), LANES.at(channel + 1, 0), channels[channel][0]);
        }
        call.prepare(Lanes.first(LANES.count()));
        for (int first = 0; first < length; first += LANES.count()) {
            int count = Math.min(LANES.count(), length - first);
            for (int channel = 0; channel < channels.length; channel++) {
                if (channels[channel].length > 1) {
                    System.arraycopy(channels[channel], first, in, LANES.at(channel, 0), count);
                }
            }
            call.run(Lanes.first(count));
            for (int channel = 0; channel < results.length; channel++) {
                System.arraycopy(out, LANES.at(channel, 0), results[channel], first, count);
            }
        }
        return results;
    }

    private Kernel compile(boolean differentiated) {
        return new KernelBuilder(LANES)
                .relaxed()
                .input((differentiated ? inputs.concat(tangents) : inputs).toList())
                .output(
                        differentiated
                                ? Derivatives.forward(outputs.toList(), inputs.toList(), tangents.toList())
                                : outputs.toList())
                .compile(KernelMode.AUTO);
    }
}
