package dev.costate.physics.fewbody.internal.file;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Interpolation;
import dev.costate.autodiff.Lookup;
import dev.costate.formats.DataTable;
import dev.costate.formats.Toml;
import dev.costate.physics.fewbody.internal.key.FileScales;
import dev.costate.physics.fewbody.internal.key.FileSection;
import dev.costate.physics.fewbody.internal.key.QuantityKey;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * An object's properties over time, from a table whose columns are named like keys: {@code t_Myr}, {@code M_Msun}, R,
 * I, k and tau.
 */
final class StarTable {
    private static final String COLUMNS = "time: t time tau\nmass: M\nlength: R\nother: I k";

    final List<String> warnings;

    /** Each column in cgs and in order of time, by the name of its quantity. */
    private final Map<String, double[]> columns = new HashMap<>();

    private final double[] times;

    StarTable(Path file, FileScales scales) {
        DataTable table = DataTable.read(file);
        warnings = table.warnings();
        String time = table.columns().stream()
                .filter(column -> List.of("t", "time")
                        .contains(QuantityKey.of(key(table, column)).name()))
                .findFirst()
                .orElseThrow(() -> table.error("there is no time column, such as t or t_Myr"));
        int[] order = ascendingRows(table, time);
        Map<String, double[]> byKey = new LinkedHashMap<>();
        for (String column : table.columns()) {
            double[] numbers = table.finiteNumbers(column);
            if (!column.equals(time)) {
                requireNonNegative(table, column, numbers);
            }
            byKey.put(
                    key(table, column),
                    Arrays.stream(order).mapToDouble(row -> numbers[row]).toArray());
        }
        // A section that holds 1 under each heading checks the names and the units, and gives each unit's size.
        Map<String, Integer> ones = new LinkedHashMap<>();
        byKey.keySet().forEach(key -> ones.put(key, 1));
        var headings = new FileSection(Toml.node(ones, file.toString()), COLUMNS, scales);
        byKey.forEach((key, numbers) -> {
            String name = QuantityKey.of(key).meaning();
            columns.put(name, inCgs(headings, name, numbers));
        });
        times = column(QuantityKey.of(key(table, time)).name());
    }

    private static int[] ascendingRows(DataTable table, String time) {
        double[] times = table.finiteNumbers(time);
        int[] order = IntStream.range(0, times.length)
                .boxed()
                .sorted(Comparator.comparingDouble(row -> times[row]))
                .mapToInt(row -> row)
                .toArray();
        for (int i = 1; i < order.length; i++) {
            if (times[order[i]] == times[order[i - 1]]) {
                throw table.error(order[i], "the time " + times[order[i]] + " comes twice");
            }
        }
        return order;
    }

    private static void requireNonNegative(DataTable table, String column, double[] numbers) {
        for (int row = 0; row < numbers.length; row++) {
            if (numbers[row] < 0) {
                throw table.error(row, column + " cannot be negative");
            }
        }
    }

    private static double[] inCgs(FileSection headings, String name, double[] numbers) {
        double unit = headings.number(name);
        double[] converted = new double[numbers.length];
        for (int row = 0; row < numbers.length; row++) {
            converted[row] = numbers[row] * unit;
            if (!Double.isFinite(converted[row])) {
                throw headings.error(name, name + " must be finite, not " + converted[row]);
            }
        }
        return converted;
    }

    private double[] column(String name) {
        return Objects.requireNonNull(columns.get(name));
    }

    /** A unit in brackets or in a row of units counts like one after an underscore. */
    private static String key(DataTable table, String column) {
        String name = table.withoutUnit(column);
        String unit = table.unit(column).replaceAll("[()\\[\\]]", "").strip();
        return name.contains("_") || unit.matches("-*|1") ? name : name + "_" + unit;
    }

    boolean has(String name) {
        return columns.containsKey(name);
    }

    double largest(String name) {
        return Arrays.stream(column(name)).max().orElseThrow();
    }

    boolean covers(double time) {
        return time >= times[0] && time <= times[times.length - 1];
    }

    Expr at(String name, Expr time) {
        return times.length == 1
                ? constant(largest(name))
                : Lookup.of(Interpolation.LINEAR, times, column(name)).apply(time);
    }
}
