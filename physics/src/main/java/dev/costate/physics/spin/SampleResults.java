package dev.costate.physics.spin;

import dev.costate.formats.Chart;
import dev.costate.formats.CsvWriter;
import dev.costate.formats.ReportPage;
import dev.costate.formats.Series;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Columns that have been computed for a posterior's samples, with a note for each row. */
public final class SampleResults {
    private static final String NOTE = "note";
    private static final int BINS = 40;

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

    /** NaN leaves a cell empty. */
    public void add(String name, IntToDoubleFunction value) {
        columns.put(name, IntStream.range(0, notes.length).mapToDouble(value).toArray());
    }

    /** Adds to a row's note, unless it is empty or the row has failed before. The results of a failed row are left empty. */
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

    public Map<String, Summary> summary() {
        Map<String, Summary> summary = new LinkedHashMap<>();
        columns.keySet()
                .forEach(name -> summary.put(
                        name,
                        new Summary(
                                quantile(sorted(name), 0.5),
                                quantile(sorted(name), 0.05),
                                quantile(sorted(name), 0.95))));
        return summary;
    }

    /** Every row and column of the posterior, in order, and then the results and any notes. */
    public void write(Path file) {
        Set<String> header = new LinkedHashSet<>(posterior.columns());
        header.addAll(columns.keySet());
        header.addAll(noteCounts().isEmpty() ? Set.of() : Set.of(NOTE));
        Map<String, List<String>> given =
                posterior.columns().stream().collect(Collectors.toMap(name -> name, posterior::text));
        CsvWriter.write(file, List.copyOf(header), csv -> {
            for (int row = 0; row < notes.length; row++) {
                for (String name : header) {
                    double[] results = columns.get(name);
                    String own = results == null && given.containsKey(name)
                            ? given.get(name).get(row)
                            : "";
                    if (results != null && !failed.get(row) && !Double.isNaN(results[row])) {
                        csv.number(results[row]);
                    } else {
                        csv.text(
                                name.equals(NOTE) && !notes[row].isEmpty()
                                        ? (own.isEmpty() ? "" : own + "; ") + notes[row]
                                        : own.matches("[-+]?\\d+,\\d+([eE][-+]?\\d+)?") ? own.replace(',', '.') : own);
                    }
                }
                csv.endRow();
            }
        });
    }

    /** A page with each result's median, interval and histogram. */
    public ReportPage report(String title) {
        ReportPage page = ReportPage.titled(title).withFact("samples", String.valueOf(notes.length));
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
                        .filter(name -> sorted(name).length > 0)
                        .map(this::histogram)
                        .toList());
    }

    private Chart histogram(String name) {
        double[] values = sorted(name);
        double width = Math.max(values[values.length - 1] - values[0], 1e-9 * (1 + Math.abs(values[0]))) / BINS;
        double[] counts = new double[BINS];
        Arrays.stream(values).forEach(value -> counts[Math.min(BINS - 1, (int) ((value - values[0]) / width))]++);
        return Chart.of(
                name,
                name,
                List.of(Series.of(
                        "samples",
                        IntStream.range(0, 2 * BINS)
                                .mapToDouble(i -> values[0] + width * Math.ceil(i / 2.0))
                                .toArray(),
                        IntStream.range(0, 2 * BINS)
                                .mapToDouble(i -> counts[i / 2])
                                .toArray())));
    }

    private double[] sorted(String name) {
        double[] values = Objects.requireNonNull(columns.get(name));
        return IntStream.range(0, values.length)
                .filter(row -> !failed.get(row))
                .mapToDouble(row -> values[row])
                .filter(Double::isFinite)
                .sorted()
                .toArray();
    }

    private static double quantile(double[] sorted, double share) {
        double place = share * (sorted.length - 1);
        return sorted.length == 0
                ? Double.NaN
                : sorted[(int) place] + (place % 1) * (sorted[(int) Math.ceil(place)] - sorted[(int) place]);
    }
}
