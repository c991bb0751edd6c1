package dev.costate.physics.spin.internal.columns;

import java.util.Optional;
import java.util.stream.IntStream;

/**
 * One hole's spin in each sample, from whichever columns fix it.
 *
 * @param assumedAligned whether the file gives only the part along the orbit's axis
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
public record SampleSpin(double[] size, double[] tilt, Optional<double[]> azimuth, boolean assumedAligned) {
    /** A part in the orbital plane that is no larger comes from rounding, as of a tilt of 3.14159. */
    public static final double NEGLIGIBLE = 1e-5;

    /** A size and a part along the axis that are this close are one number, stored in two precisions. */
    private static final double SAME = 1e-6;
    /** Nearer the orbital plane, the part along the axis says too little about the size. */
    private static final double SMALLEST_COSINE = 1e-3;

    /** What a column chi_1 or chi_2 holds: LALSimulation calls the size so, and bilby the part along the axis. */
    enum Chi {
        SIZE,
        ALIGNED_PART,
        /** Either fits the values, and the name is bilby's. It is taken as the size. */
        DOUBTFUL
    }

    public static SampleSpin of(SampleColumns columns, int hole) {
        Optional<double[]> tilt = tilts(columns, hole);
        Optional<double[]> chi = columns.find("chi_" + hole);
        boolean chiIsSize = meaningOfChi(columns, hole) != Chi.ALIGNED_PART;
        Optional<double[]> size = columns.find("a_" + hole).or(() -> chi.filter(unused -> chiIsSize));
        Optional<double[]> along = alignedParts(columns, hole);
        Optional<double[]> across = inPlaneParts(columns, hole);
        Optional<double[]> azimuth = cartesianAzimuths(columns, hole).or(() -> columns.find("phi_" + hole));
        if (size.isPresent() && tilt.isPresent()) {
            return new SampleSpin(size.get(), tilt.get(), azimuth, false);
        }
        if (along.isEmpty()) {
            if (across.isPresent()) {
                throw columns.missing("spin_" + hole + "z");
            }
            throw columns.missing((size.isPresent() ? "tilt_" : "a_") + hole);
        }
        double[] z = along.get();
        if (across.isPresent()) {
            return ofParts(columns, across.get(), z, azimuth, false);
        }
        if (tilt.isPresent()) {
            return new SampleSpin(
                    columns.each(row -> sizeFromTilt(z[row], tilt.get()[row])), tilt.get(), azimuth, false);
        }
        if (size.isPresent()) {
            return ofParts(columns, columns.each(row -> inPlanePart(size.get()[row], z[row])), z, azimuth, false);
        }
        requireNoPrecession(columns, hole);
        return ofParts(columns, new double[z.length], z, azimuth, true);
    }

    /** The parts along the orbit's axis, if a column holds them. */
    public static Optional<double[]> alignedParts(SampleColumns columns, int hole) {
        return columns.find("spin_" + hole + "z")
                .or(() -> columns.find("chi_" + hole).filter(unused -> meaningOfChi(columns, hole) == Chi.ALIGNED_PART))
                .or(() -> columns.find("a_" + hole).filter(unused -> sizeIsAlignedPart(columns, hole)));
    }

    static Chi meaningOfChi(SampleColumns columns, int hole) {
        String chi = "chi_" + hole;
        if (!columns.has(chi) || columns.any(chi, value -> value < 0)) {
            return Chi.ALIGNED_PART;
        }
        double[] values = columns.get(chi);
        if (columns.has("spin_" + hole + "z")) {
            double[] z = columns.get("spin_" + hole + "z");
            boolean differs = IntStream.range(0, z.length).anyMatch(row -> Math.abs(values[row] - z[row]) > SAME);
            return differs ? Chi.SIZE : Chi.ALIGNED_PART;
        }
        Optional<double[]> tilt = tilts(columns, hole);
        if (tilt.isEmpty()) {
            return Chi.ALIGNED_PART;
        }
        double[] angles = tilt.get();
        if (IntStream.range(0, values.length).anyMatch(row -> values[row] > 0 && Math.cos(angles[row]) < 0)) {
            return Chi.SIZE;
        }
        if (columns.has(chi + "_in_plane") || columns.has("a_" + hole)) {
            return Chi.ALIGNED_PART;
        }
        boolean matters = IntStream.range(0, values.length).anyMatch(row -> values[row] * angles[row] > NEGLIGIBLE);
        return matters && columns.names().contains(chi) ? Chi.DOUBTFUL : Chi.SIZE;
    }

    /** Only Cartesian columns are sure to count from the axis that the other hole's do. */
    static Optional<double[]> cartesianAzimuths(SampleColumns columns, int hole) {
        return columns.find("spin_" + hole + "x")
                .flatMap(x ->
                        columns.find("spin_" + hole + "y").map(y -> columns.each(row -> Math.atan2(y[row], x[row]))));
    }

    public double inPlane(int row) {
        return size[row] * Math.sin(tilt[row]);
    }

    private static Optional<double[]> tilts(SampleColumns columns, int hole) {
        return columns.find("tilt_" + hole)
                .or(() -> columns.find("cos_tilt_" + hole).map(cosine -> columns.each(row -> Math.acos(cosine[row]))));
    }

    private static Optional<double[]> inPlaneParts(SampleColumns columns, int hole) {
        return columns.find("spin_" + hole + "x")
                .flatMap(x ->
                        columns.find("spin_" + hole + "y").map(y -> columns.each(row -> Math.hypot(x[row], y[row]))))
                .or(() -> columns.find("chi_" + hole + "_in_plane"));
    }

    /**
     * LALInference's analyses of aligned spins give a1 and a2 a sign, and no tilts. A spin of zero needs none either.
     */
    private static boolean sizeIsAlignedPart(SampleColumns columns, int hole) {
        boolean signed = columns.any("a_1", size -> size < 0) || columns.any("a_2", size -> size < 0);
        boolean tilted = tilts(columns, hole).isPresent()
                || inPlaneParts(columns, hole).isPresent()
                || columns.any("chi_p", value -> value > NEGLIGIBLE);
        return (signed && !tilted) || !columns.any("a_" + hole, size -> size != 0);
    }

    private static void requireNoPrecession(SampleColumns columns, int hole) {
        String x = "spin_" + hole + "x";
        String y = "spin_" + hole + "y";
        if (columns.has(x) || columns.has(y)) {
            throw columns.missing(columns.has(x) ? y : x);
        }
        if (columns.any("chi_p", value -> value > NEGLIGIBLE)) {
            throw columns.missing(
                    x, "is needed, or else tilt_" + hole + ", since chi_p shows spins in the orbital plane,");
        }
    }

    private static SampleSpin ofParts(
            SampleColumns columns, double[] across, double[] along, Optional<double[]> azimuth, boolean assumed) {
        return new SampleSpin(
                columns.each(row -> Math.hypot(across[row], along[row])),
                columns.each(row -> Math.atan2(across[row], along[row])),
                azimuth,
                assumed);
    }

    private static double sizeFromTilt(double along, double tilt) {
        return Math.abs(Math.cos(tilt)) < SMALLEST_COSINE ? Double.NaN : along / Math.cos(tilt);
    }

    /** The part in the plane that a size leaves beside the part along the axis. */
    private static double inPlanePart(double size, double along) {
        return Math.abs(size) - Math.abs(along) <= SAME ? 0 : Math.sqrt(size * size - along * along);
    }
}
