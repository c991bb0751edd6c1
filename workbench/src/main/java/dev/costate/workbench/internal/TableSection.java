package dev.costate.workbench.internal;

import dev.costate.autodiff.Interpolation;
import dev.costate.autodiff.Lookup;
import dev.costate.formats.DataTable;
import dev.costate.formats.Node;
import dev.costate.ode.ModelBuilder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * {@code [tables]} and {@code [inputs]}: look-ups that formulas call, and measured signals of time. Their numbers are
 * written out or come from a file.
 */
final class TableSection {
    private final DataFiles files;
    private final Scope scope;
    private final Map<String, TimeInput> inputs = new LinkedHashMap<>();

    /**
     * An input with the times that its data cover. A held one is meant to keep its last value, so it covers all later
     * times.
     */
    private record TimeInput(Lookup lookup, double first, double last) {}

    /** The knots of a look-up of one argument, and its values there. */
    @SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
    private record LookupPoints(double[] knots, double[] values) {}

    /** It must be the first section to be constructed, because formulas are parsed against its tables. */
    TableSection(Node tables, Node inputTables, DataFiles files, Scope scope) {
        this.files = files;
        this.scope = scope;
        tables.asTable().forEach((name, table) -> scope.declareTable(name, table, lookup(table)));
        inputTables.asTable().forEach((name, table) -> {
            scope.declare(name, NameKind.INPUT, table);
            inputs.put(name, input(name, table));
        });
    }

    void defineInputs(ModelBuilder builder) {
        inputs.forEach((name, input) -> {
            scope.recordSources(name, List.of(Scope.TIME));
            scope.define(name, builder.log(name, input.lookup().apply(builder.time())));
        });
    }

    /** A warning for each input that does not cover these times. */
    List<String> warnings(double from, double to) {
        List<String> warnings = new ArrayList<>();
        inputs.forEach((name, input) -> {
            if (Math.min(from, to) < input.first()) {
                warnings.add(noData(name, "before t = " + input.first()));
            } else if (Math.max(from, to) > input.last()) {
                warnings.add(noData(name, "after t = " + input.last()));
            }
        });
        return warnings;
    }

    private static String noData(String input, String when) {
        return "input '" + input + "' has no data " + when + ", and keeps its nearest value there";
    }

    private TimeInput input(String name, Node table) {
        Interpolation interpolation = interpolation(table);
        LookupPoints points = inputPoints(name, table);
        double[] times = points.knots();
        Lookup lookup = Keys.blaming(table, () -> Lookup.of(interpolation, times, points.values()));
        double last = interpolation == Interpolation.HOLD ? Double.POSITIVE_INFINITY : times[times.length - 1];
        return new TimeInput(lookup, times[0], last);
    }

    private LookupPoints inputPoints(String name, Node table) {
        if (table.find("file") == null) {
            table.allowOnly("file", "times", "values", "interpolation");
            return new LookupPoints(
                    table.get("times").asDoubles(), table.get("values").asDoubles());
        }
        table.allowOnly("file", "column", "time", "interpolation");
        Node timeKey = table.find("time");
        Node columnKey = table.find("column");
        String time = timeKey == null ? null : timeKey.asText();
        String column = columnKey == null ? name : columnKey.asText();
        List<String> expected = time == null ? List.of("t", "time", column) : List.of(time, column);
        DataTable data = files.read(table.get("file"), expected);
        return points(data, data.timeColumn(time), column);
    }

    /** Rows without a value are passed over. */
    private static LookupPoints points(DataTable data, String knotColumn, String valueColumn) {
        double[] knots = data.finiteNumbers(knotColumn);
        double[] values = data.numbers(valueColumn);
        for (int row = 1; row < knots.length; row++) {
            if (knots[row] < knots[row - 1]) {
                throw data.error(
                        row,
                        "'" + knotColumn + "' must increase, but " + knots[row - 1] + " is followed by " + knots[row]);
            }
        }
        int[] rows = IntStream.range(0, values.length)
                .filter(row -> !Double.isNaN(values[row]))
                .toArray();
        if (rows.length == 0) {
            throw data.error("the column '" + valueColumn + "' has no value");
        }
        return new LookupPoints(
                Arrays.stream(rows).mapToDouble(row -> knots[row]).toArray(),
                Arrays.stream(rows).mapToDouble(row -> values[row]).toArray());
    }

    private Lookup lookup(Node table) {
        table.allowOnly("file", "x", "y", "values", "interpolation");
        Interpolation interpolation = interpolation(table);
        Node file = table.find("file");
        Node y = table.find("y");
        Node x = table.get("x");
        Node values = table.get("values");
        if (file == null) {
            return Keys.blaming(table, () -> writtenOut(interpolation, x, y, values));
        }
        DataTable data = files.read(file, List.of(x.asText(), values.asText()));
        if (y != null) {
            return Keys.blaming(table, () -> grid(interpolation, data, x.asText(), y.asText(), values.asText()));
        }
        LookupPoints points = points(data, x.asText(), values.asText());
        return Keys.blaming(table, () -> Lookup.of(interpolation, points.knots(), points.values()));
    }

    /** A look-up of one or two arguments whose numbers are in the model file. */
    private static Lookup writtenOut(Interpolation interpolation, Node x, @Nullable Node y, Node values) {
        if (y == null) {
            return Lookup.of(interpolation, x.asDoubles(), values.asDoubles());
        }
        return Lookup.of(
                interpolation,
                x.asDoubles(),
                y.asDoubles(),
                values.asList().stream().map(Node::asDoubles).toArray(double[][]::new));
    }

    /** A look-up of two arguments, from one row for each combination of them, in any order. */
    private static Lookup grid(
            Interpolation interpolation, DataTable data, String xColumn, String yColumn, String valueColumn) {
        double[] x = withoutNegativeZero(data.finiteNumbers(xColumn));
        double[] y = withoutNegativeZero(data.finiteNumbers(yColumn));
        double[] values = data.finiteNumbers(valueColumn);
        double[] rows = Arrays.stream(x).distinct().sorted().toArray();
        double[] columns = Arrays.stream(y).distinct().sorted().toArray();
        if ((long) rows.length * columns.length > values.length) {
            throw data.error("a grid of " + rows.length + " values of '" + xColumn + "' and " + columns.length + " of '"
                    + yColumn + "' needs a row for each pair, but there are " + values.length);
        }
        double[][] grid = new double[rows.length][columns.length];
        var filled = new BitSet();
        for (int row = 0; row < values.length; row++) {
            int i = Arrays.binarySearch(rows, x[row]);
            int j = Arrays.binarySearch(columns, y[row]);
            if (filled.get(i * columns.length + j)) {
                throw data.error(row, "the pair " + x[row] + ", " + y[row] + " comes twice");
            }
            filled.set(i * columns.length + j);
            grid[i][j] = values[row];
        }
        return Lookup.of(interpolation, rows, columns, grid);
    }

    /** Sorting and searching would take -0.0 and 0.0 as two knots. Adding 0.0 makes them one. */
    private static double[] withoutNegativeZero(double[] values) {
        return Arrays.stream(values).map(value -> value + 0.0).toArray();
    }

    private static Interpolation interpolation(Node table) {
        return Keys.choice(table.find("interpolation"), Interpolation.LINEAR);
    }
}
