package dev.costate.physics.surrogate.internal.numerics;

import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.BatchEvaluator;
import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Vec;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;

/** Expressions applied at each time of some {@link SeriesChannels}, with their directional derivatives. */
public final class PointwiseFunction {
    private final Vec inputs;
    private final Vec tangents;
    private final Vec outputs;

    /**
     * The evaluators of the values, under false, and of their derivatives. Each is compiled when it is first needed.
     */
    private final Map<Boolean, BatchEvaluator> evaluators = new ConcurrentHashMap<>();

    public PointwiseFunction(int channels, UnaryOperator<Vec> function) {
        inputs = Vec.generate(channels, i -> variable("input" + i));
        tangents = Vec.generate(channels, i -> variable("tangent" + i));
        outputs = function.apply(inputs);
    }

    /** Maps data that are indexed by direction, channel and time. */
    public double[][][] apply(double[][][] data) {
        double[][] values = data[0];
        double[][][] results = new double[data.length][][];
        results[0] = evaluator(false).apply(values);
        for (int direction = 1; direction < data.length; direction++) {
            double[][] columns = Arrays.copyOf(values, 2 * values.length);
            System.arraycopy(data[direction], 0, columns, values.length, values.length);
            results[direction] = evaluator(true).apply(columns);
        }
        return results;
    }

    /** Maps a single point, which is indexed by direction and channel. */
    public double[][] at(double[][] point) {
        double[][][] series = apply(SeriesChannels.constant(point));
        double[][] results = new double[point.length][outputs.size()];
        for (int direction = 0; direction < results.length; direction++) {
            for (int channel = 0; channel < outputs.size(); channel++) {
                results[direction][channel] = series[direction][channel][0];
            }
        }
        return results;
    }

    /** Maps a single point without derivatives. */
    public double[] valueAt(double[] point) {
        return at(new double[][] {point})[0];
    }

    private BatchEvaluator evaluator(boolean differentiated) {
        return evaluators.computeIfAbsent(differentiated, this::compile);
    }

    private BatchEvaluator compile(boolean differentiated) {
        if (!differentiated) {
            return BatchEvaluator.relaxed(inputs.toList(), outputs.toList());
        }
        return BatchEvaluator.relaxed(
                inputs.concat(tangents).toList(),
                Derivatives.forward(outputs.toList(), inputs.toList(), tangents.toList()));
    }
}
