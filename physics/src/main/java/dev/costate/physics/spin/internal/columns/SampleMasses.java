package dev.costate.physics.spin.internal.columns;

import java.util.Optional;

/** Both masses of each sample, from whichever columns fix them. */
@SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
public record SampleMasses(double[] first, double[] second) {
    private static final String SOURCE = "_source";

    /** The masses in the detector's frame. */
    public static SampleMasses of(SampleColumns columns) {
        Optional<SampleMasses> detector = inDetectorFrame(columns);
        if (detector.isPresent()) {
            return detector.get();
        }
        SampleMasses source = inFrame(columns, SOURCE).orElseThrow(() -> columns.missing(missingMass(columns)));
        double[] redshift = columns.find("redshift")
                .orElseThrow(() -> columns.missing("redshift", "is needed with masses in the source's frame"));
        return new SampleMasses(
                columns.each(row -> source.first[row] * (1 + redshift[row])),
                columns.each(row -> source.second[row] * (1 + redshift[row])));
    }

    /** The redshifts, from their own column or from masses in both frames. */
    public static Optional<double[]> redshifts(SampleColumns columns) {
        if (columns.has("redshift")) {
            return columns.find("redshift");
        }
        Optional<double[]> detector =
                inDetectorFrame(columns).map(masses -> masses.first).or(() -> columns.find("mass_1"));
        Optional<double[]> source =
                inFrame(columns, SOURCE).map(masses -> masses.first).or(() -> columns.find("mass_1_source"));
        if (detector.isEmpty() || source.isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(columns.each(row -> detector.get()[row] / source.get()[row] - 1));
    }

    /** Tables for population studies mark the detector's masses, and call the source's simply mass_1 and mass_2. */
    private static Optional<SampleMasses> inDetectorFrame(SampleColumns columns) {
        return inFrame(columns, "_detector").or(() -> inFrame(columns, ""));
    }

    private static Optional<SampleMasses> inFrame(SampleColumns columns, String frame) {
        Optional<double[]> first = columns.find("mass_1" + frame);
        Optional<double[]> second = columns.find("mass_2" + frame);
        if (first.isPresent() && second.isPresent()) {
            return Optional.of(new SampleMasses(first.get(), second.get()));
        }
        Optional<double[]> ratios = ratios(columns);
        if (ratios.isEmpty()) {
            return Optional.empty();
        }
        double[] q = ratios.get();
        return firstMass(columns, frame, q)
                .map(mass -> new SampleMasses(mass, columns.each(row -> mass[row] * q[row])));
    }

    /** The first mass, from the mass ratio and any one column that sets the scale. */
    private static Optional<double[]> firstMass(SampleColumns columns, String frame, double[] q) {
        if (columns.has("chirp_mass" + frame)) {
            double[] chirp = columns.get("chirp_mass" + frame);
            return Optional.of(columns.each(row -> chirp[row] * Math.pow(1 + q[row], 0.2) / Math.pow(q[row], 0.6)));
        }
        if (columns.has("total_mass" + frame)) {
            double[] total = columns.get("total_mass" + frame);
            return Optional.of(columns.each(row -> total[row] / (1 + q[row])));
        }
        if (columns.has("mass_1" + frame)) {
            return columns.find("mass_1" + frame);
        }
        return columns.find("mass_2" + frame).map(second -> columns.each(row -> second[row] / q[row]));
    }

    /** The column that would complete the masses of a file. */
    private static String missingMass(SampleColumns columns) {
        if (columns.has("mass_1")) {
            return "mass_2";
        }
        return columns.has("mass_1_source") ? "mass_2_source" : "mass_1";
    }

    /**
     * The second mass over the first. A column that is never below 1 is the first over the second, as PyCBC has it. One
     * on both sides of 1 cannot have the heavier hole first, and is bilby's.
     */
    private static Optional<double[]> ratios(SampleColumns columns) {
        boolean inverted = !columns.any("mass_ratio", q -> q > 0 && q < 1);
        return columns.find("mass_ratio")
                .map(q -> inverted ? columns.each(row -> 1 / q[row]) : q)
                .or(() -> columns.find("symmetric_mass_ratio").map(eta -> columns.each(row -> ratio(eta[row]))));
    }

    private static double ratio(double eta) {
        return 2 * eta / (1 - 2 * eta + Math.sqrt(1 - 4 * eta));
    }
}
