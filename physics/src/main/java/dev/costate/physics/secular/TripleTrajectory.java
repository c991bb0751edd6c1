package dev.costate.physics.secular;

import dev.costate.formats.CsvWriter;
import dev.costate.ode.Simulation;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** One triple's elements over time, as a table whose size does not grow with the number of steps. */
public final class TripleTrajectory {
    /** The elements that change. They are the table's columns after {@code t}. */
    public static final List<String> ELEMENTS = List.of("a1", "e1", "g1", "e2", "g2", "inc");

    /** A limit on the rows that keeps the table to about 2.5 MB. */
    public static final int DEFAULT_ROWS = 20_000;

    /** A slow evolution still takes this many steps, so that its charts are smooth. */
    private static final int FEWEST_STEPS = 4000;

    private TripleTrajectory() {}

    /**
     * A {@link Secular#simulation} that saves enough points for a table of {@code mostRows} rows and for
     * {@link TripleRun#report}.
     */
    public static Simulation simulation(Triple triple, double years, int mostRows) {
        Simulation simulation = Secular.simulation(List.of(triple), years)
                .saving(Secular.saving(triple, years, Math.max(mostRows, DEFAULT_ROWS)));
        if (years == 0) {
            return simulation;
        }
        return simulation.solver(simulation.solver().maxStep(Math.abs(years) / FEWEST_STEPS));
    }

    /** Writes the rows that {@link TripleRun#rows} chooses, whole or not at all, and returns their number. */
    public static int write(Path file, TripleRun result, int mostRows) {
        int[] rows = result.rows(mostRows);
        double[] times = result.run().times();
        List<double[]> columns = ELEMENTS.stream().map(result::element).toList();
        List<String> header = new ArrayList<>(List.of("t"));
        header.addAll(ELEMENTS);
        CsvWriter.write(file, header, csv -> {
            for (int row : rows) {
                csv.number(times[row]);
                for (double[] column : columns) {
                    csv.number(column[row]);
                }
                csv.endRow();
            }
        });
        return rows.length;
    }
}
