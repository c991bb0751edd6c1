package dev.costate.physics.secular;

import dev.costate.formats.CsvWriter;
import dev.costate.formats.DataTable;
import dev.costate.ode.ModelException;
import dev.costate.ode.Run;
import dev.costate.ode.Saving;
import dev.costate.ode.Simulation;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * The triples in the rows of a table, and the table of how each of them ends.
 *
 * <pre>{@code
 * var population = TriplePopulation.of(DataTable.read(input), Triple.standard());
 * population.write(output, population.simulation(1e6).run());
 * }</pre>
 */
public final class TriplePopulation {
    private static final List<String> RESULT_COLUMNS = resultColumns();

    /** Names of columns that plainly say nothing about a triple's motion. */
    private static final String LABELS = "(?i)(.*[ _])?(id|name|label|index|system|comments?|notes?)";

    private final DataTable table;
    private final List<Triple> triples;

    private TriplePopulation(DataTable table, List<Triple> triples) {
        this.table = table;
        this.triples = triples;
    }

    /** Reads the rows by {@link Secular#population}. The template gives the elements that have no column. */
    public static TriplePopulation of(DataTable table, Triple template) {
        return new TriplePopulation(table, Secular.population(table, template));
    }

    /** Doubts about the table's rows, columns that are not used, and triples for which averaging may not hold. */
    public List<String> warnings() {
        List<String> warnings = new ArrayList<>(table.warnings());
        // A column such as i or a_1 is meant as an element, and must not be passed over in silence.
        List<String> unused = otherColumns();
        unused.removeIf(column -> column.matches(LABELS));
        if (!unused.isEmpty()) {
            warnings.add("these columns are named after no element, and are not used: " + String.join(", ", unused)
                    + "; the elements are " + String.join(", ", Triple.ELEMENTS));
        }
        List<String> doubts = new ArrayList<>();
        for (Triple triple : triples) {
            triple.warning().ifPresent(doubts::add);
        }
        if (!doubts.isEmpty()) {
            warnings.add(doubts.size() + " rows, of which the first: " + doubts.get(0));
        }
        return List.copyOf(warnings);
    }

    /** A run for each row, which keeps only its ends and its events. */
    public Simulation simulation(double years) {
        return Secular.simulation(triples, years).saving(Saving.ends());
    }

    /** Pairs each run of the {@link #simulation} with its triple. */
    public List<TripleRun> results(List<Run> runs) {
        if (runs.size() != triples.size()) {
            throw new ModelException(
                    "the population has " + triples.size() + " triples, but there are " + runs.size() + " runs");
        }
        List<TripleRun> results = new ArrayList<>();
        for (int row = 0; row < runs.size(); row++) {
            results.add(new TripleRun(triples.get(row), runs.get(row)));
        }
        return List.copyOf(results);
    }

    /**
     * Writes a row for each run of the {@link #simulation}, whole or not at all: the initial elements, {@code t}, the
     * final elements as {@code final_a1} and so on, {@code e_max}, {@code flips}, {@code note}, and the given table's
     * other columns.
     */
    public void write(Path file, List<Run> runs) {
        List<TripleRun> results = results(runs);
        List<String> copied = otherColumns();
        copied.removeAll(RESULT_COLUMNS);
        List<List<String>> copiedCells = copied.stream().map(table::text).toList();
        List<String> header = new ArrayList<>(RESULT_COLUMNS);
        header.addAll(copied);
        CsvWriter.write(file, header, csv -> {
            for (int row = 0; row < results.size(); row++) {
                writeResult(csv, results.get(row));
                for (List<String> column : copiedCells) {
                    csv.text(column.get(row));
                }
                csv.endRow();
            }
        });
    }

    private static List<String> resultColumns() {
        List<String> columns = new ArrayList<>(Triple.ELEMENTS);
        columns.add("t");
        for (String element : TripleTrajectory.ELEMENTS) {
            columns.add("final_" + element);
        }
        columns.addAll(List.of("e_max", "flips", "note"));
        return List.copyOf(columns);
    }

    private static void writeResult(CsvWriter csv, TripleRun result) {
        for (String element : Triple.ELEMENTS) {
            csv.number(result.triple().get(element));
        }
        csv.number(result.run().endTime());
        for (String element : TripleTrajectory.ELEMENTS) {
            csv.number(result.last(element));
        }
        csv.number(result.maximumEccentricity()).integer(result.flips().length);
        csv.text(result.collided() ? "collision" : result.run().message());
    }

    /** A new list of the columns that give no element. */
    private List<String> otherColumns() {
        List<String> others = new ArrayList<>(table.columns());
        for (String element : Triple.ELEMENTS) {
            String column = table.findColumn(element);
            if (column != null) {
                others.remove(column);
            }
        }
        return others;
    }
}
