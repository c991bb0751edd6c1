package dev.costate.workbench;

import dev.costate.formats.CsvWriter;
import dev.costate.ode.Model;
import dev.costate.ode.PreciseRun;
import dev.costate.ode.Run;
import dev.costate.training.FitResult;
import dev.costate.training.TrainingResult;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The tables that the commands write, each whole or not at all. */
public final class ResultFiles {
    private static final String RUN = "run";

    private ResultFiles() {}

    /**
     * A row for each saved time of each run: {@code run} (from 0), {@code t}, the states and the signals. A state or
     * signal that is itself named {@code run} gets underscores after its name.
     */
    public static void writeTrajectories(Path file, Model model, List<Run> runs) {
        List<String> names = statesAndSignals(model);
        CsvWriter.write(file, header(names), csv -> {
            for (int run = 0; run < runs.size(); run++) {
                writeRun(csv, run, runs.get(run), names);
            }
        });
    }

    /** Writes the table of {@link #writeTrajectories} for runs in extended precision, with all their digits. */
    public static void writePreciseTrajectories(Path file, Model model, List<PreciseRun> runs) {
        List<String> names = statesAndSignals(model);
        CsvWriter.write(file, header(names), csv -> {
            for (int run = 0; run < runs.size(); run++) {
                writePreciseRun(csv, run, runs.get(run), names);
            }
        });
    }

    /**
     * A row for the start and for each iteration: {@code iteration, optimizer, cost, gradient_norm, diverged,
     * validation_cost}.
     */
    public static void writeLoss(Path file, List<TrainingResult.Loss> history) {
        CsvWriter.write(
                file,
                List.of("iteration", "optimizer", "cost", "gradient_norm", "diverged", "validation_cost"),
                csv -> {
                    for (TrainingResult.Loss loss : history) {
                        csv.integer(loss.iteration()).text(loss.optimizer());
                        csv.number(loss.cost()).number(loss.gradientNorm()).integer(loss.diverged());
                        loss.validationCost().ifPresentOrElse(csv::number, () -> csv.text(""));
                        csv.endRow();
                    }
                });
    }

    /** A row for each measured value: {@code experiment} (from 0), {@code t, name, observed, fitted, residual}. */
    public static void writeResiduals(Path file, List<FitResult.Residual> residuals) {
        CsvWriter.write(file, List.of("experiment", "t", "name", "observed", "fitted", "residual"), csv -> {
            for (FitResult.Residual row : residuals) {
                csv.integer(row.experiment()).number(row.time()).text(row.output());
                csv.number(row.observed())
                        .number(row.fitted())
                        .number(row.residual())
                        .endRow();
            }
        });
    }

    private static List<String> statesAndSignals(Model model) {
        List<String> names = new ArrayList<>(model.stateNames());
        names.addAll(model.signalNames());
        return names;
    }

    private static List<String> header(List<String> names) {
        String substitute = RUN;
        while (names.contains(substitute)) {
            substitute += "_";
        }
        List<String> header = new ArrayList<>(List.of(RUN, "t"));
        for (String name : names) {
            header.add(name.equals(RUN) ? substitute : name);
        }
        return header;
    }

    private static void writeRun(CsvWriter csv, int index, Run run, List<String> names) throws IOException {
        double[] times = run.times();
        double[][] columns = new double[names.size()][];
        for (int column = 0; column < columns.length; column++) {
            columns[column] = run.signal(names.get(column));
        }
        for (int row = 0; row < times.length; row++) {
            csv.integer(index).number(times[row]);
            for (double[] column : columns) {
                csv.number(column[row]);
            }
            csv.endRow();
        }
    }

    private static void writePreciseRun(CsvWriter csv, int index, PreciseRun run, List<String> names)
            throws IOException {
        List<List<Optional<BigDecimal>>> columns = new ArrayList<>();
        columns.add(run.signal("t"));
        for (String name : names) {
            columns.add(run.signal(name));
        }
        for (int row = 0; row < columns.get(0).size(); row++) {
            csv.integer(index);
            for (List<Optional<BigDecimal>> column : columns) {
                column.get(row).ifPresentOrElse(csv::number, () -> csv.number(Double.NaN));
            }
            csv.endRow();
        }
    }
}
