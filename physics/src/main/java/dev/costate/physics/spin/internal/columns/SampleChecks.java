package dev.costate.physics.spin.internal.columns;

import dev.costate.physics.spin.Sample;
import dev.costate.physics.spin.internal.files.ColumnNames;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Compares the samples that were read with the columns that were not used for them, so that none is ignored in silence.
 */
public final class SampleChecks {
    /**
     * The difference allowed in a spin, and relatively in a mass. It lets tables pass that are rounded to two decimals.
     */
    private static final double TOLERANCE = 0.02;

    /** Plain names that suggest a spin's direction or its part in the orbital plane. */
    private static final Pattern DIRECTION =
            Pattern.compile(".*(tilt|polar(?!i)|zenith|perp|plane).*|xi[12]|(cos)?theta(s|spin|ls)?[12].*|chip.+");

    private final SampleColumns columns;
    private final List<Sample> samples;
    private final List<String> warnings = new ArrayList<>();

    /** Whether the value in a row of a column contradicts that row's sample. NaN never does. */
    private interface Contradiction {
        boolean in(int row, double value);
    }

    private SampleChecks(SampleColumns columns, List<Sample> samples) {
        this.columns = columns;
        this.samples = samples;
    }

    public static List<String> warnings(SampleColumns columns, List<Sample> samples) {
        var checks = new SampleChecks(columns, samples);
        checks.compareMasses();
        checks.compareSpin(1, Sample::a1, Sample::tilt1);
        checks.compareSpin(2, Sample::a2, Sample::tilt2);
        checks.compareBothSpins();
        checks.findUnusedDirections();
        Stream.of("tilt_1", "tilt_2", "phi_12").forEach(checks::findDegrees);
        if (columns.any("eccentricity", value -> value > 0)) {
            checks.warnings.add("the column " + columns.namesOf("eccentricity").get(0)
                    + " marks eccentric orbits, but the results are those of circular ones");
        }
        return checks.warnings;
    }

    private void compareMasses() {
        compareMass("mass_1", Sample::mass1);
        compareMass("mass_2", Sample::mass2);
        compareMass("total_mass", SampleChecks::totalMass);
        compareMass("chirp_mass", sample -> totalMass(sample) * Math.pow(symmetricRatio(sample), 0.6));
        compare("symmetric_mass_ratio", value -> value, SampleChecks::symmetricRatio);
        compare("mass_ratio", q -> Math.min(q, 1 / q), SampleChecks::ratio);
    }

    private void compareMass(String quantity, ToDoubleFunction<Sample> mass) {
        // Beside masses that are marked as the detector's, the unmarked ones may be the source's.
        if (!columns.has("mass_1_detector")) {
            compare(quantity, (row, value) -> differs(value / mass.applyAsDouble(samples.get(row)), 1));
        }
        SampleMasses.redshifts(columns)
                .ifPresent(redshift -> compare(
                        quantity + "_source",
                        (row, value) ->
                                differs(value * (1 + redshift[row]) / mass.applyAsDouble(samples.get(row)), 1)));
    }

    private void compareSpin(int hole, ToDoubleFunction<Sample> size, ToDoubleFunction<Sample> tilt) {
        ToDoubleFunction<Sample> along = sample -> size.applyAsDouble(sample) * Math.cos(tilt.applyAsDouble(sample));
        ToDoubleFunction<Sample> across = sample -> size.applyAsDouble(sample) * Math.sin(tilt.applyAsDouble(sample));
        compare("a_" + hole, Math::abs, size);
        compare("spin_" + hole + "z", value -> value, along);
        compare("chi_" + hole + "_in_plane", value -> value, across);
        compare(
                "chi_" + hole,
                (row, value) -> differs(value, size.applyAsDouble(samples.get(row)))
                        && differs(value, along.applyAsDouble(samples.get(row))));
        compare("tilt_" + hole, (row, value) -> differsInCosine(row, Math.cos(value), size, along));
        compare("cos_tilt_" + hole, (row, value) -> differsInCosine(row, value, size, along));
        double[] y = columns.find("spin_" + hole + "y").orElseGet(() -> columns.each(row -> Double.NaN));
        compare(
                "spin_" + hole + "x",
                (row, x) -> differs(Math.hypot(x, y[row]), across.applyAsDouble(samples.get(row))));
        if (SampleSpin.meaningOfChi(columns, hole) == SampleSpin.Chi.DOUBTFUL) {
            warnings.add("beside a tilt, chi_" + hole + " is taken as the spin's size; name it a_" + hole
                    + " if it is that, or spin_" + hole + "z if it is the part along the orbit's axis, as in bilby");
        }
    }

    private boolean differsInCosine(
            int row, double cosine, ToDoubleFunction<Sample> size, ToDoubleFunction<Sample> along) {
        return differs(cosine * size.applyAsDouble(samples.get(row)), along.applyAsDouble(samples.get(row)));
    }

    private void compareBothSpins() {
        compare("chi_eff", value -> value, SampleChecks::effectiveSpin);
        compare("chi_p", value -> value, SampleChecks::precessingSpin);
        Optional<double[]> first = SampleSpin.cartesianAzimuths(columns, 1);
        Optional<double[]> second = SampleSpin.cartesianAzimuths(columns, 2);
        compare("phi_12", (row, value) -> {
            Sample sample = samples.get(row);
            double other =
                    first.isPresent() && second.isPresent() ? second.get()[row] - first.get()[row] : sample.phi12();
            double lever = Math.min(sample.a1() * Math.sin(sample.tilt1()), sample.a2() * Math.sin(sample.tilt2()));
            return differs(lever * Math.IEEEremainder(value - other, 2 * Math.PI), 0);
        });
    }

    /** Spins are taken as aligned for want of a direction, and a column under some other name may hold one. */
    private void findUnusedDirections() {
        for (int hole = 1; hole <= 2; hole++) {
            if (SampleSpin.of(columns, hole).assumedAligned()) {
                String otherHole = String.valueOf(3 - hole);
                List<String> suspects = columns.names().stream()
                        .filter(column -> columns.namesOf("phi_12").contains(column)
                                || (DIRECTION.matcher(ColumnNames.plain(column)).matches()
                                        && !column.contains(otherHole)))
                        .filter(column -> Arrays.stream(columns.values(column)).anyMatch(SampleChecks::isOblique))
                        .toList();
                if (!suspects.isEmpty()) {
                    warnings.add("spin " + hole + " is taken as aligned with the orbit, although "
                            + String.join(" and ", suspects) + " may say otherwise; to give its direction, name a"
                            + " column tilt_" + hole + " or chi_" + hole + "_in_plane");
                }
            }
        }
    }

    /** Whether it is none of the angles, cosines and parts in the plane that an aligned spin has. */
    private static boolean isOblique(double value) {
        return Stream.of(0.0, 1.0, Math.PI).allMatch(aligned -> Math.abs(Math.abs(value) - aligned) > 1e-3);
    }

    private void findDegrees(String quantity) {
        double largest = quantity.equals("phi_12") ? 2 * Math.PI : Math.PI;
        columns.namesOf(quantity).stream().findFirst().ifPresent(column -> {
            long beyond = Arrays.stream(columns.values(column))
                    .filter(angle -> Math.abs(angle) > largest + TOLERANCE && Math.abs(angle) <= 360)
                    .count();
            if (2 * beyond > samples.size()) {
                warnings.add("the column " + column
                        + " looks like degrees, but is read as radians; for degrees, name it " + quantity + "_deg");
            }
        });
    }

    private void compare(String quantity, DoubleUnaryOperator reading, ToDoubleFunction<Sample> expected) {
        compare(
                quantity,
                (row, value) -> differs(reading.applyAsDouble(value), expected.applyAsDouble(samples.get(row))));
    }

    private void compare(String quantity, Contradiction contradiction) {
        for (String column : columns.namesOf(quantity)) {
            double[] values = columns.values(column);
            long count = IntStream.range(0, values.length)
                    .filter(row -> contradiction.in(row, values[row])
                            && samples.get(row).flaw().isEmpty())
                    .count();
            if (count > 0) {
                warnings.add("in " + count + " of the rows, the column " + column
                        + " contradicts the masses and spins that the other columns give, and that are used");
            }
        }
    }

    private static boolean differs(double one, double other) {
        return Math.abs(one - other) > TOLERANCE;
    }

    private static double totalMass(Sample sample) {
        return sample.mass1() + sample.mass2();
    }

    private static double ratio(Sample sample) {
        return Math.min(sample.mass1(), sample.mass2()) / Math.max(sample.mass1(), sample.mass2());
    }

    private static double symmetricRatio(Sample sample) {
        return sample.mass1() * sample.mass2() / Math.pow(totalMass(sample), 2);
    }

    private static double effectiveSpin(Sample sample) {
        return (sample.mass1() * sample.a1() * Math.cos(sample.tilt1())
                        + sample.mass2() * sample.a2() * Math.cos(sample.tilt2()))
                / totalMass(sample);
    }

    /** Schmidt, Ohme and Hannam, Physical Review D 91 (2015) 024043. */
    private static double precessingSpin(Sample sample) {
        double q = ratio(sample);
        double weight = q * (4 * q + 3) / (4 + 3 * q);
        double first = sample.a1() * Math.sin(sample.tilt1());
        double second = sample.a2() * Math.sin(sample.tilt2());
        return sample.mass1() >= sample.mass2() ? Math.max(first, weight * second) : Math.max(second, weight * first);
    }
}
