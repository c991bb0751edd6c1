package dev.costate.workbench.internal;

import dev.costate.autodiff.Interpolation;
import dev.costate.autodiff.Lookup;
import dev.costate.formats.DataTable;
import dev.costate.formats.Node;
import dev.costate.ode.ModelBuilder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** {@code [tables]} and {@code [inputs]}: look-ups that formulas call, and measured signals of time. Their numbers are written out or come from a file. */
final class TableSection {
    private final Path modelFile;
    private final Scope scope;
    private final Map<String, Input> inputs = new LinkedHashMap<>();

    /** A held input is meant to keep its last value. */
    private record Input(Lookup lookup, double first, double last) {}

    /** It must be the first section to be constructed, because formulas are parsed against its tables. */
    TableSection(Node tables, Node inputTables, Path modelFile, Scope scope) {
        this.modelFile = modelFile;
        this.scope = scope;
        tables.asTable().forEach((name, table) -> scope.declareTable(name, table, lookup(table)));
        inputTables.asTable().forEach((name, table) -> {
            scope.declare(name, Kind.INPUT, table);
            inputs.put(name, input(name, table));
        });
    }

    void defineInputs(ModelBuilder builder) {
        inputs.forEach((name, input) -> {
            scope.trace(name, List.of(Scope.TIME));
            scope.define(name, builder.log(name, input.lookup().apply(builder.time())));
        });
    }

    /** One for each input that does not cover these times. */
    List<String> warnings(double from, double to) {
        List<String> warnings = new ArrayList<>();
        inputs.forEach((name, input) -> {
            if (Math.min(from, to) < input.first() || Math.max(from, to) > input.last()) {
                warnings.add("input '" + name + "' has no data "
                        + (Math.min(from, to) < input.first()
                                ? "before t = " + input.first()
                                : "after t = " + input.last())
                        + ", and keeps its nearest value there");
            }
        });
        return warnings;
    }

    private Input input(String name, Node table) {
        Interpolation interpolation = interpolation(table);
        double[][] points;
        if (table.find("file") == null) {
            table.allowOnly("file", "times", "values", "interpolation");
            points = new double[][] {
                table.get("times").asDoubles(), table.get("values").asDoubles()
            };
        } else {
            table.allowOnly("file", "column", "time", "interpolation");
            DataTable data = Keys.dataFile(table.get("file"), modelFile);
            Node time = table.find("time");
            Node column = table.find("column");
            points = points(
                    data,
                    data.timeColumn(time == null ? null : time.asText()),
                    column == null ? name : column.asText());
        }
        Lookup lookup = Keys.blaming(table, () -> Lookup.of(interpolation, points[0], points[1]));
        return new Input(
                lookup,
                points[0][0],
                interpolation == Interpolation.HOLD ? Double.POSITIVE_INFINITY : points[0][points[0].length - 1]);
    }

    /** Rows without a value are passed over. */
    private static double[][] points(DataTable data, String knotColumn, String valueColumn) {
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
        return new double[][] {
            Arrays.stream(rows).mapToDouble(row -> knots[row]).toArray(),
            Arrays.stream(rows).mapToDouble(row -> values[row]).toArray()
        };
    }

    private Lookup lookup(Node table) {
        table.allowOnly("file", "x", "y", "values", "interpolation");
        Interpolation interpolation = interpolation(table);
        Node file = table.find("file");
        Node y = table.find("y");
        Node x = table.get("x");
        Node values = table.get("values");
        if (file == null) {
            return Keys.blaming(
                    table,
                    () -> y == null
                            ? Lookup.of(interpolation, x.asDoubles(), values.asDoubles())
                            : Lookup.of(
                                    interpolation,
                                    x.asDoubles(),
                                    y.asDoubles(),
                                    values.asList().stream()
                                            .map(Node::asDoubles)
                                            .toArray(double[][]::new)));
        }
        DataTable data = Keys.dataFile(file, modelFile);
        if (y != null) {
            return Keys.blaming(table, () -> grid(interpolation, data, x.asText(), y.asText(), values.asText()));
        }
        double[][] points = points(data, x.asText(), values.asText());
        return Keys.blaming(table, () -> Lookup.of(interpolation, points[0], points[1]));
    }

    /** From one row for each combination of the two arguments, in any order. */
    private static Lookup grid(
            Interpolation interpolation, DataTable data, String xColumn, String yColumn, String valueColumn) {
        double[] x = Arrays.stream(data.finiteNumbers(xColumn))
                .map(value -> value + 0.0)
                .toArray();
        double[] y = Arrays.stream(data.finiteNumbers(yColumn))
                .map(value -> value + 0.0)
                .toArray();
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

    private static Interpolation interpolation(Node table) {
        return Keys.choice(table.find("interpolation"), Interpolation.LINEAR);
    }
}
