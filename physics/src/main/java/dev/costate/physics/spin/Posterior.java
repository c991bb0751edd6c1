package dev.costate.physics.spin;

import dev.costate.physics.spin.internal.columns.SampleChecks;
import dev.costate.physics.spin.internal.columns.SampleColumns;
import dev.costate.physics.spin.internal.columns.SampleMasses;
import dev.costate.physics.spin.internal.columns.SampleSpin;
import dev.costate.physics.spin.internal.columns.SampleWeights;
import dev.costate.physics.spin.internal.columns.SpinFrequencies;
import dev.costate.physics.spin.internal.files.SampleFile;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * An immutable table of posterior samples: text with any separator, JSON from bilby or PESummary, or the HDF5 of
 * GWTC-1, PESummary, bilby or LALInference. Columns are found under PESummary's names and the usual others. Show the
 * user its {@link #warnings}.
 */
public final class Posterior {
    private static final List<String> MATTER = List.of("lambda_1", "lambda_2", "lambda_tilde", "equation_of_state");
    private static final Pattern MODELS_OF_MATTER = Pattern.compile("Tidal|NSBH");

    private final SampleFile file;
    private final SampleColumns columns;

    private Posterior(String source, SampleFile file) {
        this.file = file;
        this.columns = new SampleColumns(source, file);
    }

    /** Reads a file. Of several analyses, it takes the one that combines the others. */
    public static Posterior read(Path file) {
        return read(file, "");
    }

    /** Reads the analysis with this label from a file. */
    public static Posterior read(Path file, String label) {
        return new Posterior(file.toString(), SampleFile.read(file, label));
    }

    public int size() {
        return columns.size();
    }

    /** The columns, as the file names them. */
    public List<String> columns() {
        return columns.names();
    }

    /** A column's cells, by the file's own name for it. */
    public List<String> text(String column) {
        return Collections.unmodifiableList(columns.text(column));
    }

    /** A column under any of its names, with NaN where a cell is no number. Degrees and kilograms are converted. */
    public Optional<double[]> find(String name) {
        if (columns().contains(name)) {
            return Optional.of(file.numbers().apply(name));
        }
        return switch (name) {
            case "spin_1z" -> SampleSpin.alignedParts(columns, 1);
            case "spin_2z" -> SampleSpin.alignedParts(columns, 2);
            case "theta_jn" ->
                columns.find(name)
                        .or(() -> columns.find("cos_theta_jn")
                                .map(cosine -> columns.each(row -> Math.acos(cosine[row]))));
            default -> columns.find(name);
        };
    }

    /** A column under any of its names, as {@link #find} gives it. A missing column is an error. */
    public double[] numbers(String name) {
        return find(name).orElseThrow(() -> columns.missing(name));
    }

    /**
     * For each sample the frequency in Hz at which its spins hold, if the file gives it. That is f_ref, but f_low for
     * an {@link #approximantWithSpinsAtLowFrequency}.
     */
    public Optional<double[]> referenceFrequencies() {
        return new SpinFrequencies(columns, file).values();
    }

    /**
     * The samples' waveform model, if it is one such as SEOBNRv4PHM, which defines spins at f_low whatever f_ref is.
     */
    public Optional<String> approximantWithSpinsAtLowFrequency() {
        return new SpinFrequencies(columns, file).approximantAtLow();
    }

    /** Reasons to doubt the {@link #referenceFrequencies}. */
    public List<String> frequencyWarnings() {
        return new SpinFrequencies(columns, file).warnings();
    }

    /** The redshifts, from their own column or from masses in both frames. */
    public Optional<double[]> redshifts() {
        return SampleMasses.redshifts(columns);
    }

    /** The binary of each row. A column that is needed, and that no others can stand in for, is an error. */
    public List<Sample> samples() {
        if (!fixesAzimuths()) {
            throw columns.missing("phi_12");
        }
        return samplesForAlignedFits();
    }

    /** The samples for fits that use only the spins along the orbit's axis: phi_12 is 0 if the file lacks it. */
    public List<Sample> samplesForAlignedFits() {
        SampleMasses masses = SampleMasses.of(columns);
        SampleSpin first = SampleSpin.of(columns, 1);
        SampleSpin second = SampleSpin.of(columns, 2);
        double[] between = azimuths(first, second).orElseGet(() -> new double[size()]);
        return IntStream.range(0, size())
                .mapToObj(row -> new Sample(
                        masses.first()[row],
                        masses.second()[row],
                        first.size()[row],
                        second.size()[row],
                        first.tilt()[row],
                        second.tilt()[row],
                        between[row]))
                .toList();
    }

    /** Whether the file gives phi_12 in some form, or needs none because no sample has both spins tilted. */
    public boolean fixesAzimuths() {
        SampleSpin first = SampleSpin.of(columns, 1);
        SampleSpin second = SampleSpin.of(columns, 2);
        return azimuths(first, second).isPresent()
                || IntStream.range(0, size())
                        .noneMatch(row -> Math.min(first.inPlane(row), second.inPlane(row)) > SampleSpin.NEGLIGIBLE);
    }

    /**
     * The columns, or else the waveform model, which show that there are neutron stars. It is empty for black holes.
     */
    public List<String> signsOfNeutronStars() {
        List<String> signs = MATTER.stream()
                .filter(quantity -> columns.any(quantity, value -> Math.abs(value) > 0))
                .map(quantity -> columns.namesOf(quantity).get(0))
                .toList();
        if (!signs.isEmpty()) {
            return signs;
        }
        Stream<String> ofRows = columns.namesOf("approximant").stream().flatMap(column -> text(column).stream());
        return Stream.concat(ofRows, Stream.of(file.settings().approximant()))
                .distinct()
                .filter(name -> MODELS_OF_MATTER.matcher(name).find())
                .toList();
    }

    /**
     * What the file holds that bears on the {@link #samples} and is not in them: columns that contradict those used, or
     * whose meaning is in doubt, and eccentricities. Like the samples, it needs the columns of masses and spins.
     */
    public List<String> warnings() {
        return Stream.of(
                        file.warnings(),
                        SampleChecks.warnings(columns, samplesForAlignedFits()),
                        SampleWeights.warnings(columns))
                .flatMap(List::stream)
                .toList();
    }

    SampleColumns byQuantity() {
        return columns;
    }

    private Optional<double[]> azimuths(SampleSpin first, SampleSpin second) {
        Optional<double[]> given = columns.find("phi_12");
        if (given.isPresent() || first.azimuth().isEmpty() || second.azimuth().isEmpty()) {
            return given;
        }
        double[] from = first.azimuth().get();
        double[] to = second.azimuth().get();
        return Optional.of(
                columns.each(row -> Math.PI + Math.IEEEremainder(to[row] - from[row] - Math.PI, 2 * Math.PI)));
    }
}
