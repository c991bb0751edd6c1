package dev.costate.physics.spin;

import dev.costate.formats.FormatException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An immutable table of posterior samples: text with any separator, bilby's JSON, or the HDF5 of GWTC-1, PESummary or bilby. Columns are found under PESummary's names and the usual others. */
public final class Posterior {
    /** In lower case and without underscores. # stands for 1 or 2. */
    private static final Map<String, String> ALIASES = Map.ofEntries(
            Map.entry("mass_#", "mass# m# m#detectorframemsun mass#det mass#detector m#det"),
            Map.entry("mass_#_source", "mass#source m#source m#sourceframemsun m#src srcmass#"),
            Map.entry("a_#", "a# spin# spin#a"),
            Map.entry("tilt_#", "tilt# spin#polar"),
            Map.entry("cos_tilt_#", "costilt#"),
            Map.entry("spin_#x", "spin#x s#x a#x chi#x"),
            Map.entry("spin_#y", "spin#y s#y a#y chi#y"),
            Map.entry("spin_#z", "spin#z s#z a#z chi#z chi#"),
            Map.entry("phi_#", "phi# spin#azimuthal"),
            Map.entry("chirp_mass", "chirpmass mc mchirp"),
            Map.entry("total_mass", "totalmass mtotal mtot"),
            Map.entry("mass_ratio", "massratio q"),
            Map.entry("redshift", "redshift z"),
            Map.entry("f_ref", "fref referencefrequency"),
            Map.entry("phase", "phase phiref coaphase"),
            Map.entry("lambda_#", "lambda#"));

    private final String source;
    private final SampleFile file;

    private Posterior(String source, SampleFile file) {
        this.source = source;
        this.file = file;
    }

    /** Of several analyses, it takes the one that combines the others. */
    public static Posterior read(Path file) {
        return read(file, "");
    }

    /** One of the analyses in a file. */
    public static Posterior read(Path file, String label) {
        return new Posterior(file.toString(), SampleFile.read(file, label));
    }

    public int size() {
        return file.text().values().iterator().next().size();
    }

    /** As the file names them. */
    public List<String> columns() {
        return List.copyOf(file.text().keySet());
    }

    /** A column's cells, by the file's own name for it. */
    public List<String> text(String column) {
        return Collections.unmodifiableList(
                Optional.ofNullable(file.text().get(column)).orElseThrow(() -> missing(column)));
    }

    /** A column under any of its names, with NaN where a cell is no number. */
    public Optional<double[]> find(String name) {
        String digit = name.replaceAll("\\D", "");
        List<String> aliases = List.of(ALIASES.getOrDefault(name.replaceAll("\\d", "#"), plain(name))
                .replace("#", digit)
                .split(" ", -1));
        return Stream.concat(
                        Stream.of(name).filter(file.text()::containsKey),
                        aliases.stream()
                                .flatMap(alias -> columns().stream()
                                        .filter(column -> plain(column).equals(alias))))
                .findFirst()
                .map(file.numbers());
    }

    /** As {@link #find}, but a missing column is an error. */
    public double[] numbers(String name) {
        return find(name).orElseThrow(() -> missing(name));
    }

    /** For each sample, in Hz, if the file gives it. */
    public Optional<double[]> referenceFrequencies() {
        return find("f_ref")
                .or(() -> file.frequency() > 0 ? Optional.of(each(row -> file.frequency())) : Optional.empty());
    }

    /** From its own column, or from masses in both frames. */
    public Optional<double[]> redshifts() {
        return find("redshift")
                .or(() -> find("mass_1")
                        .flatMap(seen -> find("mass_1_source").map(own -> each(row -> seen[row] / own[row] - 1))));
    }

    /** A column that is needed, and that no others can stand in for, is an error. */
    public List<Sample> samples() {
        return samples(true);
    }

    /** For fits that use only the spins along the orbit's axis: phi_12 is 0 if the file lacks it. */
    public List<Sample> samplesForAlignedFits() {
        return samples(false);
    }

    private List<Sample> samples(boolean needsAzimuth) {
        double[][] masses = masses();
        double[][] first = spin(1);
        double[][] second = spin(2);
        boolean aligned = first[2] == ALIGNED && second[2] == ALIGNED;
        double[] between = find("phi_12")
                .or(() -> first[2].length * second[2].length > 0
                        ? Optional.of(each(row ->
                                Math.PI + Math.IEEEremainder(second[2][row] - first[2][row] - Math.PI, 2 * Math.PI)))
                        : Optional.empty())
                .orElseGet(() -> needsAzimuth && !aligned ? numbers("phi_12") : new double[size()]);
        return IntStream.range(0, size())
                .mapToObj(row -> new Sample(
                        masses[0][row],
                        masses[1][row],
                        first[0][row],
                        second[0][row],
                        first[1][row],
                        second[1][row],
                        between[row]))
                .toList();
    }

    /** In the detector's frame. */
    private double[][] masses() {
        if (find("mass_1").isPresent() && find("mass_2").isPresent()) {
            return new double[][] {numbers("mass_1"), numbers("mass_2")};
        }
        if (find("mass_ratio").isPresent()
                && find("chirp_mass").or(() -> find("total_mass")).isPresent()) {
            double[] q = numbers("mass_ratio");
            double[] heavier = find("chirp_mass")
                    .map(chirp -> each(row -> chirp[row]
                            * Math.pow(1 + Math.min(q[row], 1 / q[row]), 0.2)
                            / Math.pow(Math.min(q[row], 1 / q[row]), 0.6)))
                    .orElseGet(() -> find("total_mass")
                            .map(total -> each(row -> total[row] / (1 + Math.min(q[row], 1 / q[row]))))
                            .orElseThrow());
            return new double[][] {heavier, each(row -> heavier[row] * Math.min(q[row], 1 / q[row]))};
        }
        if (find("mass_1_source").isEmpty()) {
            throw missing(find("mass_1").isPresent() ? "mass_2" : "mass_1");
        }
        double[] redshift = numbers("redshift");
        return Stream.of(numbers("mass_1_source"), numbers("mass_2_source"))
                .map(own -> each(row -> own[row] * (1 + redshift[row])))
                .toArray(double[][]::new);
    }

    /** In place of the azimuths of spins that lie along the orbit's axis. */
    private static final double[] ALIGNED = {};

    /** The magnitudes, the tilts, and the azimuths if they are known. */
    private double[][] spin(int hole) {
        Optional<double[]> tilts = find("tilt_" + hole)
                .or(() -> find("cos_tilt_" + hole).map(cosines -> each(row -> Math.acos(cosines[row]))));
        Optional<double[]> azimuths = find("spin_" + hole + "x")
                .flatMap(x -> find("spin_" + hole + "y").map(y -> each(row -> Math.atan2(y[row], x[row]))))
                .or(() -> find("phi_" + hole));
        if (find("spin_" + hole + "z").isEmpty() || (find("a_" + hole).isPresent() && tilts.isPresent())) {
            return new double[][] {
                numbers("a_" + hole), tilts.orElseThrow(() -> missing("tilt_" + hole)), azimuths.orElse(new double[0])
            };
        }
        boolean aligned = Stream.of("spin_" + hole + "x", "spin_" + hole + "y", "a_" + hole, "chi_p")
                .allMatch(name -> find(name).isEmpty());
        double[] x = aligned ? new double[size()] : numbers("spin_" + hole + "x");
        double[] y = aligned ? x : numbers("spin_" + hole + "y");
        double[] z = numbers("spin_" + hole + "z");
        return new double[][] {
            each(row -> Math.hypot(Math.hypot(x[row], y[row]), z[row])),
            each(row -> Math.atan2(Math.hypot(x[row], y[row]), z[row])),
            azimuths.orElse(ALIGNED)
        };
    }

    private double[] each(IntToDoubleFunction value) {
        return IntStream.range(0, size()).mapToDouble(value).toArray();
    }

    private static String plain(String name) {
        return name.toLowerCase(Locale.ROOT).replace("_", "");
    }

    private FormatException missing(String column) {
        return new FormatException(
                source,
                "the samples have no column " + column + ", which is needed and is never guessed; their columns are "
                        + String.join(
                                ", ",
                                columns().subList(0, Math.min(30, columns().size()))));
    }
}
