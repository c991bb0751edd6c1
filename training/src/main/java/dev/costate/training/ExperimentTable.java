package dev.costate.training;

import dev.costate.formats.DataTable;
import dev.costate.formats.Spelling;
import dev.costate.ode.Model;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Matches a table's columns with a model's names, in any letter case that leaves no doubt. */
final class ExperimentTable {
    private static final String SIGMA = "_sigma";

    private final DataTable table;
    private final String time;
    /** From the model's names to the columns. */
    private final Map<String, String> measured = new LinkedHashMap<>();

    private final Map<String, String> deviations = new HashMap<>();
    private final Map<String, String> conditions = new LinkedHashMap<>();
    private final List<String> strangers = new ArrayList<>();
    private final List<String> outputs;

    ExperimentTable(DataTable table, Model model, @Nullable String timeColumn) {
        this.table = table;
        time = table.timeColumn(timeColumn);
        outputs = Stream.concat(model.stateNames().stream(), model.signalNames().stream())
                .toList();
        List<String> known =
                Stream.concat(outputs.stream(), model.scenarioNames().stream()).toList();
        for (String column : table.columns()) {
            String name = column.equals(time) ? null : match(column, known);
            boolean isSigma = name == null && column.toLowerCase(Locale.ROOT).endsWith(SIGMA);
            name = isSigma ? match(column.substring(0, column.length() - SIGMA.length()), outputs) : name;
            String other = name == null
                    ? null
                    : (isSigma ? deviations : outputs.contains(name) ? measured : conditions).put(name, column);
            if (other != null) {
                throw table.error("the columns '" + other + "' and '" + column + "' both stand for '" + name + "'");
            }
            if (name == null && !column.equals(time)) {
                strangers.add(column);
            }
        }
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

    List<Experiment> experiments(Consumer<String> unused) {
        if (measured.isEmpty()) {
            throw table.error("no column is named after a state or a signal"
                    + (strangers.isEmpty()
                            ? ""
                            : "; for '" + strangers.get(0) + "', " + Spelling.hint(strangers.get(0), outputs)));
        }
        deviations.forEach((name, column) -> {
            if (!measured.containsKey(name)) {
                throw table.error("there is a column '" + column + "', but none with the values of '" + name + "'");
            }
        });
        Map<String, double[]> columns = new HashMap<>(Map.of(time, table.finiteNumbers(time)));
        conditions.values().forEach(column -> columns.put(column, table.finiteNumbers(column)));
        measured.forEach((name, column) -> readMeasured(column, deviations.get(name), columns));
        Map<List<Double>, List<Integer>> groups = new LinkedHashMap<>();
        IntStream.range(0, table.rowCount())
                .forEach(row -> groups.computeIfAbsent(
                                conditions.values().stream()
                                        .map(column -> Objects.requireNonNull(columns.get(column))[row] + 0.0)
                                        .toList(),
                                key -> new ArrayList<>())
                        .add(row));
        strangers.forEach(unused);
        return groups.values().stream()
                .map(rows -> experiment(column -> rows.stream()
                        .mapToDouble(row -> Objects.requireNonNull(columns.get(column))[row])
                        .toArray()))
                .toList();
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
