package dev.costate.physics.spin;

import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Vec;
import dev.costate.physics.internal.Calculus;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** One binary as a posterior has it. Masses are in the Sun's, in the detector's frame, and either may be the heavier. A hole without spin needs no angles. */
public record Sample(double mass1, double mass2, double a1, double a2, double tilt1, double tilt2, double phi12) {
    private static final double HEAVIEST = 1e15;

    /** Why nothing can be computed from it, or else empty. */
    public String flaw() {
        double[] values = values();
        for (int i = 0; i < values.length; i++) {
            double limit = i < 2 ? HEAVIEST : i < 4 ? 1 + 1e-12 : i < 6 ? Math.PI + 1e-6 : Double.MAX_VALUE;
            if (!(values[i] <= limit && (i < 2 ? values[i] > 0 : values[i] >= (i < 6 ? 0 : -limit)))) {
                return BlackHoles.COLUMNS.get(i)
                        + (Double.isNaN(values[i])
                                ? " is missing or not a number"
                                : i < 2 && values[i] > limit
                                        ? " looks like kilograms, where solar masses are needed"
                                        : " is out of range at " + values[i]);
            }
        }
        return "";
    }

    public BlackHoles holes() {
        return BlackHoles.ofAngles(values());
    }

    /** In the order of {@link BlackHoles#COLUMNS}, with 0 for an angle that is neither given nor needed. */
    public double[] values() {
        boolean flat = !(a1 * Math.sin(tilt1) > 1e-15 && a2 * Math.sin(tilt2) > 1e-15);
        return new double[] {
            mass1,
            mass2,
            a1,
            a2,
            a1 == 0 && Double.isNaN(tilt1) ? 0 : tilt1,
            a2 == 0 && Double.isNaN(tilt2) ? 0 : tilt2,
            flat && Double.isNaN(phi12) ? 0 : phi12
        };
    }

    /** Compiles expressions of a binary and of further columns, and gives their values for each sample. They are NaN for one with a flaw. */
    public static List<double[]> evaluate(
            List<Sample> samples, List<double[]> further, BiFunction<BlackHoles, Vec, Vec> expressions) {
        Vec columns =
                Vec.of(BlackHoles.COLUMNS.stream().map(Functions::variable).toList());
        Vec extra = Vec.generate(further.size(), i -> variable("further" + i));
        Vec outputs = expressions.apply(BlackHoles.ofAngles(columns), extra);
        Function<double[], double[]> function = Calculus.function(columns.concat(extra), outputs);
        return IntStream.range(0, samples.size())
                .mapToObj(i -> samples.get(i).flaw().isEmpty()
                        ? function.apply(DoubleStream.concat(
                                        Arrays.stream(samples.get(i).values()),
                                        further.stream().mapToDouble(column -> column[i]))
                                .toArray())
                        : DoubleStream.generate(() -> Double.NaN)
                                .limit(outputs.size())
                                .toArray())
                .toList();
    }

    Sample withAngles(double first, double second, double between) {
        return new Sample(mass1, mass2, a1, a2, first, second, between);
    }
}
