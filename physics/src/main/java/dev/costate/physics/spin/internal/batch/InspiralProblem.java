package dev.costate.physics.spin.internal.batch;

import dev.costate.physics.spin.BlackHoles;
import dev.costate.physics.spin.Configuration;
import dev.costate.physics.spin.Sample;
import dev.costate.physics.spin.Spins;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * A binary, and the part of its inspiral that is to be solved. The {@link InspiralSolver} decides what the ends are:
 * orbital speeds, or values of 1/(2L).
 *
 * @param binary the values of {@link BlackHoles#COLUMNS}
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
public record InspiralProblem(double[] binary, double from, double to) {
    /** The names of the elements of a {@link #row}. */
    static final List<String> COLUMNS =
            Stream.concat(BlackHoles.COLUMNS.stream(), Stream.of("from", "to")).toList();

    private static final int FROM = BlackHoles.COLUMNS.size();
    private static final int TO = FROM + 1;

    /** The values of {@link BlackHoles#COLUMNS} for a binary whose total mass is 1. */
    public static double[] columns(Configuration binary) {
        Spins spins = binary.spins();
        double q = spins.q();
        return new double[] {
            1 / (1 + q), q / (1 + q), spins.chi1(), spins.chi2(), binary.theta1(), binary.theta2(), binary.deltaphi()
        };
    }

    public static InspiralProblem ofRow(double[] row) {
        return new InspiralProblem(Arrays.copyOf(row, FROM), row[FROM], row[TO]);
    }

    /** The binary and then both ends. Rows enter the digest of a resume file, so this layout must never change. */
    public double[] row() {
        double[] row = Arrays.copyOf(binary, COLUMNS.size());
        row[FROM] = from;
        row[TO] = to;
        return row;
    }

    public Sample sample() {
        return new Sample(binary[0], binary[1], binary[2], binary[3], binary[4], binary[5], binary[6]);
    }

    /** The same binary and start, with another end. */
    public InspiralProblem until(double end) {
        return new InspiralProblem(binary, from, end);
    }
}
