package dev.costate.workbench.internal;

import dev.costate.formats.DataTable;
import dev.costate.formats.FormatException;
import dev.costate.formats.Node;
import dev.costate.formats.Spelling;
import dev.costate.ode.Scenarios;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** {@code scenarios.file}: a run for each row, and a scenario value for each column of numbers. */
final class ScenarioTable {
    private ScenarioTable() {}

    /** Declares the columns' names. A column that no formula uses may hold anything, such as notes. */
    static Scenarios read(Node key, DataFiles files, Scope scope) {
        DataTable table = files.read(key, scope.undeclared());
        Map<String, String> spellings = spellingsInFormulas(table, scope);
        List<String> names = new ArrayList<>();
        List<double[]> columns = new ArrayList<>();
        for (String column : table.columns()) {
            String name = spellings.getOrDefault(column, column);
            String bare = table.withoutUnit(column);
            if (!spellings.containsKey(column) && !bare.equals(column) && isSetElsewhere(bare, table, scope)) {
                files.warn(key.place() + ": the column '" + column + "' of " + key.asText() + " is not used, because '"
                        + bare + "' has its value from the model file");
            }
            if (scope.isUsed(name) || (Scope.isName(name) && holdsNumbers(table, column))) {
                scope.declare(name, NameKind.SCENARIO, key);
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

    /** A run for each row, with the values of each of these names that the table has a column for. */
    static Scenarios columns(Node key, DataFiles files, List<String> names) {
        DataTable table = files.read(key, names);
        Scenarios rows = Scenarios.runs(table.rowCount());
        for (String name : names) {
            if (table.findColumn(name) != null) {
                rows = rows.with(name, table.finiteNumbers(name));
            }
        }
        if (rows.names().isEmpty()) {
            throw table.error("no column is named after one of the scenario values " + names);
        }
        if (rows.names().size() < names.size()) {
            warnOfMisspellings(key, table, names, files);
        }
        return rows;
    }

    /** A value without a column takes its training values, which would hide a column whose name is slightly off. */
    private static void warnOfMisspellings(Node key, DataTable table, List<String> names, DataFiles files) {
        List<String> used = names.stream().map(table::findColumn).toList();
        for (String column : table.columns()) {
            if (!used.contains(column) && holdsNumbers(table, column)) {
                files.warn(key.place() + ": the column '" + column + "' of " + key.asText()
                        + " is named after no scenario value, and is not used; " + Spelling.hint(column, names));
            }
        }
    }

    private static boolean isSetElsewhere(String name, DataTable table, Scope scope) {
        return scope.isUsed(name)
                && !name.equals(Scope.TIME)
                && scope.isFixed(name)
                && !table.columns().contains(name);
    }

    /**
     * A column may have a unit, and differ in letter case from the name that formulas use, if they use only one such
     * name.
     */
    private static Map<String, String> spellingsInFormulas(DataTable table, Scope scope) {
        Map<String, String> spellings = new HashMap<>();
        for (String name : scope.undeclared()) {
            boolean builtIn = name.equals("pi") || name.equals("deg");
            String column = builtIn ? null : table.findColumn(name);
            if (column == null) {
                continue;
            }
            String other = spellings.put(column, name);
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
