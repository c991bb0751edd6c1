package dev.costate.training;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** Curve fits for tests. A curve is the signal y, a formula of t and the parameters b1, b2 and so on. */
final class MeasuredCurve {
    private MeasuredCurve() {}

    static Model model(String formula, double... start) {
        ModelBuilder m = Model.builder("curve");
        for (int i = 0; i < start.length; i++) {
            m.parameter("b" + (i + 1), start[i]);
        }
        m.discreteState("unused", constant(0));
        m.log("y", formula);
        return m.build();
    }

    /** Evenly spaced, with both ends. */
    static double[] times(double first, double last, int count) {
        return IntStream.range(0, count)
                .mapToDouble(i -> first + (last - first) * i / (count - 1))
                .toArray();
    }

    static Experiment sampled(String output, double[] times, DoubleUnaryOperator truth) {
        return Experiment.at(times)
                .observed(output, Arrays.stream(times).map(truth).toArray());
    }
}
