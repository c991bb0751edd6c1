package dev.costate.physics.spin;

import static dev.costate.autodiff.Functions.variable;

import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Vec;
import dev.costate.physics.internal.Calculus;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * One binary as a posterior has it. Masses are in the Sun's, in the detector's frame, and either may be the heavier. A
 * hole without spin needs no angles.
 */
public record Sample(double mass1, double mass2, double a1, double a2, double tilt1, double tilt2, double phi12) {
    /** No black hole has this many solar masses, so a greater number must be in kilograms. */
    private static final double HEAVIEST = 1e15;

    /** Why nothing can be computed from it, or else empty. */
    public String flaw() {
        double[] values = values();
        for (int i = 0; i < values.length; i++) {
            String flaw = flaw(i, values[i]);
            if (!flaw.isEmpty()) {
                return BlackHoles.COLUMNS.get(i) + " " + flaw;
            }
        }
        return "";
    }

    private static String flaw(int column, double value) {
        if (Double.isNaN(value)) {
            return "is missing or not a number";
        }
        if (Double.isInfinite(value)) {
            return "is not finite";
        }
        if (column < 2 && value > HEAVIEST) {
            return "looks like kilograms, where solar masses are needed";
        }
        boolean inRange = switch (column) {
            case 0, 1 -> value > 0;
            case 2, 3 -> value >= 0 && value <= 1 + 1e-12;
            case 4, 5 -> value >= 0 && value <= Math.PI + 1e-6;
            default -> true;
        };
        return inRange ? "" : "is out of range at " + value;
    }

    public BlackHoles holes() {
        return BlackHoles.ofAngles(values());
    }

    /** Its numbers in the order of {@link BlackHoles#COLUMNS}, with 0 for an angle that is neither given nor needed. */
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

    /**
     * Compiles expressions of a binary and of further columns, and gives their values for each sample. They are NaN for
     * one with a flaw.
     */
    public static List<double[]> evaluate(
            List<Sample> samples, List<double[]> further, BiFunction<BlackHoles, Vec, Vec> expressions) {
        Vec columns =
                Vec.of(BlackHoles.COLUMNS.stream().map(Functions::variable).toList());
        Vec extra = Vec.generate(further.size(), i -> variable("further" + i));
        Vec outputs = expressions.apply(BlackHoles.ofAngles(columns), extra);
        Function<double[], double[]> function = Calculus.function(columns.concat(extra), outputs);
        List<double[]> results = new ArrayList<>(samples.size());
        for (int row = 0; row < samples.size(); row++) {
            Sample sample = samples.get(row);
            if (sample.flaw().isEmpty()) {
                results.add(function.apply(sample.valuesWith(further, row)));
            } else {
                double[] unknown = new double[outputs.size()];
                Arrays.fill(unknown, Double.NaN);
                results.add(unknown);
            }
        }
        return Collections.unmodifiableList(results);
    }

    /** Its {@link #values}, followed by one row of further columns. */
    private double[] valuesWith(List<double[]> further, int row) {
        int own = BlackHoles.COLUMNS.size();
        double[] all = Arrays.copyOf(values(), own + further.size());
        for (int column = 0; column < further.size(); column++) {
            all[own + column] = further.get(column)[row];
        }
        return all;
    }

    Sample withAngles(double first, double second, double between) {
        return new Sample(mass1, mass2, a1, a2, first, second, between);
    }
}
