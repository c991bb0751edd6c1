package dev.costate.physics.spin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.costate.formats.CsvWriter;
import dev.costate.formats.ReportPage;
import dev.costate.physics.spin.internal.columns.SampleColumns;
import dev.costate.physics.spin.internal.columns.SampleWeights;
import dev.costate.physics.spin.internal.columns.WeightedDistribution;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Columns that have been computed for a posterior's samples, with a note for each row. */
public final class SampleResults {
    private static final String NOTE = "note";
    /** How the data of a page from {@link #report} begin, and how far into the page that is at most. */
    private static final String FIRST_FACT = "type=\"application/json\">{\"facts\":[[\"samples\",";

    private static final int HEAD_BYTES = 1 << 16;
    private static final Pattern DECIMAL_COMMA = Pattern.compile("[-+]?\\d*,\\d+([eE][-+]?\\d+)?");
    /** The quantities whose decimal mark is taken as the whole table's. */
    private static final List<String> MEASURED = List.of(
            "mass_1",
            "mass_1_source",
            "chirp_mass",
            "mass_ratio",
            "a_1",
            "a_2",
            "chi_1",
            "spin_1z",
            "spin_2z",
            "tilt_1");

    /** The median of a column, and the limits of its central 90%. */
    public record Summary(double median, double lower, double upper) {}

    private final Posterior posterior;
    private final Map<String, double[]> columns = new LinkedHashMap<>();
    private final String[] notes;
    private final BitSet failed = new BitSet();

    public SampleResults(Posterior posterior) {
        this.posterior = posterior;
        notes = new String[posterior.size()];
        Arrays.fill(notes, "");
    }

    /** Adds a column from a function of the row. NaN leaves a cell empty. */
    public void add(String name, IntToDoubleFunction value) {
        columns.put(name, IntStream.range(0, notes.length).mapToDouble(value).toArray());
    }

    /**
     * Adds to a row's note, unless it is empty or the row has failed before. The results of a failed row are left
     * empty.
     */
    public void note(int row, String note, boolean fails) {
        if (!note.isEmpty() && !failed.get(row)) {
            notes[row] = notes[row].isEmpty() || fails ? note : notes[row] + "; " + note;
            failed.set(row, fails);
        }
    }

    public int failures() {
        return failed.cardinality();
    }

    /** For each note, how many rows have it. Numbers in a note are left out. */
    public Map<String, Long> noteCounts() {
        return Arrays.stream(notes)
                .filter(note -> !note.isEmpty())
                .collect(Collectors.groupingBy(
                        note -> note.replaceAll(" at -?\\d\\S*", ""), TreeMap::new, Collectors.counting()));
    }

    /** The posterior's columns that results replace. */
    public List<String> replaced() {
        return posterior.columns().stream().filter(columns::containsKey).toList();
    }

    /** The column of the posterior by which the summary and the histograms are weighted, if there is one. */
    public Optional<String> weightedBy() {
        return SampleWeights.column(posterior.byQuantity());
    }

    public Map<String, Summary> summary() {
        Map<String, Summary> summary = new LinkedHashMap<>();
        for (String name : columns.keySet()) {
            WeightedDistribution values = distribution(name);
            summary.put(name, new Summary(values.quantile(0.5), values.quantile(0.05), values.quantile(0.95)));
        }
        return summary;
    }

    /**
     * Every row and column of the posterior, in order and unchanged, and then the results and any notes. If the
     * posterior has a column {@code note}, these go into {@code note_2}.
     */
    public void write(Path file) {
        Set<String> header = new LinkedHashSet<>(posterior.columns());
        header.addAll(columns.keySet());
        Map<String, List<String>> texts = passedThrough();
        if (!noteCounts().isEmpty()) {
            String name = NOTE;
            for (int number = 2; header.contains(name); number++) {
                name = NOTE + "_" + number;
            }
            header.add(name);
            texts.put(name, List.of(notes));
        }
        CsvWriter.write(file, List.copyOf(header), csv -> {
            for (int row = 0; row < notes.length; row++) {
                for (String name : header) {
                    double[] results = columns.get(name);
                    if (results == null) {
                        csv.text(Objects.requireNonNull(texts.get(name)).get(row));
                    } else if (failed.get(row) || Double.isNaN(results[row])) {
                        csv.text("");
                    } else {
                        csv.number(results[row]);
                    }
                }
                csv.endRow();
            }
        });
    }

    /** A page with each result's median, interval and histogram. */
    public ReportPage report(String title) {
        ReportPage page = ReportPage.titled(title).withFact("samples", String.valueOf(notes.length));
        Optional<String> weights = weightedBy();
        if (weights.isPresent()) {
            page = page.withFact("weighted by", weights.get());
        }
        for (Map.Entry<String, Summary> column : summary().entrySet()) {
            page = page.withFact(
                    column.getKey() + ", and its 90%",
                    String.format(
                            Locale.ROOT,
                            "%.4g (%.4g to %.4g)",
                            column.getValue().median(),
                            column.getValue().lower(),
                            column.getValue().upper()));
        }
        for (Map.Entry<String, Long> note : noteCounts().entrySet()) {
            page = page.withNotice(note.getValue() + " of the rows: " + note.getKey());
        }
        return page.withSection(
                "Histograms",
                columns.keySet().stream()
                        .filter(name -> !distribution(name).isEmpty())
                        .map(name -> distribution(name).histogram(name))
                        .toList());
    }

    /** Whether a file is a page from {@link #report}, which a later one may replace. */
    public static boolean isReport(Path file) {
        if (!Files.isRegularFile(file)) {
            return false;
        }
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(HEAD_BYTES), ISO_8859_1).contains(FIRST_FACT);
        } catch (IOException unreadable) {
            return false;
        }
    }

    /**
     * The posterior's cells. Where its masses and spins have decimal commas, all its numbers get points, as the
     * results have, since no reader could take a table with both.
     */
    private Map<String, List<String>> passedThrough() {
        SampleColumns given = posterior.byQuantity();
        boolean commas = MEASURED.stream()
                .flatMap(quantity -> given.namesOf(quantity).stream())
                .flatMap(column -> given.text(column).stream())
                .anyMatch(DECIMAL_COMMA.asMatchPredicate());
        Map<String, List<String>> texts = new LinkedHashMap<>();
        for (String column : given.names()) {
            List<String> cells = given.text(column);
            texts.put(
                    column,
                    commas ? cells.stream().map(SampleResults::withPoint).toList() : cells);
        }
        return texts;
    }

    private static String withPoint(String cell) {
        return DECIMAL_COMMA.matcher(cell).matches() ? cell.replace(',', '.') : cell;
    }

    private WeightedDistribution distribution(String name) {
        double[] values = Objects.requireNonNull(columns.get(name)).clone();
        failed.stream().forEach(row -> values[row] = Double.NaN);
        return new WeightedDistribution(values, SampleWeights.values(posterior.byQuantity()));
    }
}
