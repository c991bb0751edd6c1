package dev.costate.workbench.internal;

import dev.costate.formats.DataTable;
import dev.costate.formats.FormatException;
import dev.costate.formats.Node;
import dev.costate.ode.Scenarios;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** {@code scenarios.file}: a run for each row, and a scenario value for each column of numbers. */
final class ScenarioTable {
    private ScenarioTable() {}

    /** Declares the columns' names. A column that no formula uses may hold anything, such as notes. */
    static Scenarios read(Node key, Path modelFile, Scope scope) {
        DataTable table = Keys.dataFile(key, modelFile);
        Map<String, String> spellings = spellingsInFormulas(table, scope);
        List<String> names = new ArrayList<>();
        List<double[]> columns = new ArrayList<>();
        for (String column : table.columns()) {
            String name = spellings.getOrDefault(column, column);
            if (scope.isUsed(name) || (Scope.isName(name) && holdsNumbers(table, column))) {
                scope.declare(name, Kind.SCENARIO, key);
                names.add(name);
                columns.add(table.finiteNumbers(column));
            }
        }
        if (names.isEmpty()) {
            throw table.error("no column holds numbers under a name that formulas can use; the columns are "
                    + String.join(", ", table.columns()));
        }
        double[][] rows = new double[table.rowCount()][names.size()];
        for (int row = 0; row < rows.length; row++) {
            for (int column = 0; column < names.size(); column++) {
                rows[row][column] = columns.get(column)[row];
            }
        }
        return Keys.blaming(key, () -> Scenarios.table(names, rows));
    }

    /** Those of these names that the table has columns for. */
    static Scenarios columns(Node key, Path modelFile, List<String> names) {
        DataTable table = Keys.dataFile(key, modelFile);
        Scenarios rows = Scenarios.runs(table.rowCount());
        for (String name : names) {
            rows = table.findColumn(name) == null ? rows : rows.with(name, table.finiteNumbers(name));
        }
        if (rows.names().isEmpty()) {
            throw table.error("no column is named after one of the scenario values " + names);
        }
        return rows;
    }

    /** A column may differ in letter case from the name that formulas use, if they use only one such name. */
    private static Map<String, String> spellingsInFormulas(DataTable table, Scope scope) {
        Map<String, String> spellings = new HashMap<>();
        for (String name : scope.undeclared()) {
            boolean builtIn = name.equals("pi") || name.equals("deg");
            String column = builtIn ? null : table.findColumn(name);
            String other = column == null ? null : spellings.put(column, name);
            if (other != null) {
                throw table.error(
                        "the column '" + column + "' could be '" + other + "' or '" + name + "'; the model uses both");
            }
        }
        return spellings;
    }

    private static boolean holdsNumbers(DataTable table, String column) {
        try {
            table.finiteNumbers(column);
            return true;
        } catch (FormatException text) {
            return false;
        }
    }
}
