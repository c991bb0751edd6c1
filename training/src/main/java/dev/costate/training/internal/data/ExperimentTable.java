package dev.costate.training.internal.data;

import dev.costate.formats.DataTable;
import dev.costate.formats.Spelling;
import dev.costate.ode.Model;
import dev.costate.training.Experiment;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Matches a table's columns with a model's names, in any letter case that leaves no doubt. */
public final class ExperimentTable {
    private static final String SIGMA = "_sigma";

    private final DataTable table;
    private final String time;
    /** This map and the next two lead from the model's names to the columns. */
    private final Map<String, String> measured = new LinkedHashMap<>();

    private final Map<String, String> deviations = new HashMap<>();
    private final Map<String, String> conditions = new LinkedHashMap<>();
    private final List<String> unmatched = new ArrayList<>();
    private final List<String> outputs;

    public ExperimentTable(DataTable table, Model model, @Nullable String timeColumn) {
        this.table = table;
        time = table.timeColumn(timeColumn);
        outputs = Stream.concat(model.stateNames().stream(), model.signalNames().stream())
                .toList();
        List<String> known =
                Stream.concat(outputs.stream(), model.scenarioNames().stream()).toList();
        for (String column : table.columns()) {
            if (!column.equals(time)) {
                classify(column, known);
            }
        }
    }

    /** Files a column as measured values, a scenario value or standard deviations, or else as unused. */
    private void classify(String column, List<String> known) {
        String heading = heading(column, known);
        String name = match(heading, known);
        if (name != null) {
            assign(outputs.contains(name) ? measured : conditions, name, column);
            return;
        }
        boolean isSigma = heading.toLowerCase(Locale.ROOT).endsWith(SIGMA);
        String output = isSigma ? match(heading.substring(0, heading.length() - SIGMA.length()), outputs) : null;
        if (output != null) {
            assign(deviations, output, column);
        } else {
            unmatched.add(column);
        }
    }

    private void assign(Map<String, String> columns, String name, String column) {
        String other = columns.put(name, column);
        if (other != null) {
            throw table.error("the columns '" + other + "' and '" + column + "' both stand for '" + name + "'");
        }
    }

    /** A column's name without its unit, unless the model has the whole of it or another column has the plain name. */
    private String heading(String column, List<String> known) {
        String bare = table.withoutUnit(column);
        boolean isTaken = table.columns().stream().anyMatch(bare::equalsIgnoreCase);
        return known.contains(column) || isTaken ? column : bare;
    }

    private @Nullable String match(String column, List<String> names) {
        List<String> alike = names.contains(column)
                ? List.of(column)
                : names.stream().filter(column::equalsIgnoreCase).toList();
        if (alike.size() > 1) {
            throw table.error("the column '" + column + "' could be any of " + alike);
        }
        return alike.isEmpty() ? null : alike.get(0);
    }

    public List<Experiment> experiments(Consumer<String> unused) {
        if (measured.isEmpty()) {
            String message = "no column is named after a state or a signal";
            if (!unmatched.isEmpty()) {
                message += "; for '" + unmatched.get(0) + "', " + Spelling.hint(unmatched.get(0), outputs);
            }
            throw table.error(message);
        }
        deviations.forEach((name, column) -> {
            if (!measured.containsKey(name)) {
                throw table.error("there is a column '" + column + "', but none with the values of '" + name + "'");
            }
        });
        Map<String, double[]> columns = new HashMap<>(Map.of(time, table.finiteNumbers(time)));
        conditions.values().forEach(column -> columns.put(column, table.finiteNumbers(column)));
        measured.forEach((name, column) -> readMeasured(column, deviations.get(name), columns));
        unmatched.forEach(unused);
        List<Experiment> experiments = new ArrayList<>();
        for (List<Integer> rows : rowsByConditions(columns)) {
            experiments.add(experiment(column -> cells(columns, column, rows)));
        }
        return List.copyOf(experiments);
    }

    /** The rows that share all their scenario values, in order of first appearance. */
    private Collection<List<Integer>> rowsByConditions(Map<String, double[]> columns) {
        Map<List<Double>, List<Integer>> groups = new LinkedHashMap<>();
        for (int row = 0; row < table.rowCount(); row++) {
            List<Double> key = new ArrayList<>();
            for (String column : conditions.values()) {
                // Adding zero turns -0.0 into 0.0, which would otherwise count as another value.
                key.add(Objects.requireNonNull(columns.get(column))[row] + 0.0);
            }
            groups.computeIfAbsent(key, unused -> new ArrayList<>()).add(row);
        }
        return groups.values();
    }

    private static double[] cells(Map<String, double[]> columns, String column, List<Integer> rows) {
        double[] all = Objects.requireNonNull(columns.get(column));
        return rows.stream().mapToDouble(row -> all[row]).toArray();
    }

    private void readMeasured(String column, @Nullable String sigmaColumn, Map<String, double[]> columns) {
        double[] values = table.numbers(column);
        double[] sigmas = sigmaColumn == null ? null : table.numbers(sigmaColumn);
        for (int row = 0; row < values.length; row++) {
            if (Double.isInfinite(values[row])) {
                throw table.error(row, "'" + column + "' must be a finite number, or empty if it is missing");
            }
            if (sigmas != null && !Double.isNaN(values[row]) && !(sigmas[row] > 0 && Double.isFinite(sigmas[row]))) {
                throw table.error(
                        row, "'" + sigmaColumn + "' must be a positive number wherever '" + column + "' has a value");
            }
        }
        columns.put(column, values);
        if (sigmaColumn != null && sigmas != null) {
            columns.put(sigmaColumn, sigmas);
        }
    }

    private Experiment experiment(Function<String, double[]> cells) {
        Experiment experiment = Experiment.at(cells.apply(time));
        for (Map.Entry<String, String> condition : conditions.entrySet()) {
            experiment = experiment.given(condition.getKey(), cells.apply(condition.getValue())[0]);
        }
        for (Map.Entry<String, String> output : measured.entrySet()) {
            String sigmas = deviations.get(output.getKey());
            double[] values = cells.apply(output.getValue());
            experiment = sigmas == null
                    ? experiment.observed(output.getKey(), values)
                    : experiment.observed(output.getKey(), values, cells.apply(sigmas));
        }
        return experiment;
    }
}
