package dev.costate.physics.fewbody.internal;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Interpolation;
import dev.costate.autodiff.Lookup;
import dev.costate.formats.DataTable;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** An object's properties over time, from a table whose columns are named like keys: {@code t_Myr}, {@code M_Msun}, R, I, k and tau. */
final class StarTable {
    private static final String COLUMNS = "time: t time tau\nmass: M\nlength: R\nother: I k";

    private final Section columns;
    private final double[] times;

    StarTable(Path file, Scales scales) {
        DataTable table = DataTable.read(file);
        String time = table.columns().stream()
                .filter(column -> List.of("t", "time").contains(Key.of(column).name()))
                .findFirst()
                .orElseThrow(() -> table.error("there is no time column, such as t or t_Myr"));
        double[] unsorted = table.finiteNumbers(time);
        int[] order = IntStream.range(0, unsorted.length)
                .boxed()
                .sorted(Comparator.comparingDouble(row -> unsorted[row]))
                .mapToInt(row -> row)
                .toArray();
        for (int i = 1; i < order.length; i++) {
            if (unsorted[order[i]] == unsorted[order[i - 1]]) {
                throw table.error(order[i], "the time " + unsorted[order[i]] + " comes twice");
            }
        }
        Map<String, double[]> values = new LinkedHashMap<>();
        for (String column : table.columns()) {
            double[] numbers = table.finiteNumbers(column);
            values.put(
                    column,
                    Arrays.stream(order).mapToDouble(row -> numbers[row]).toArray());
            IntStream.range(0, numbers.length)
                    .filter(row -> numbers[row] < 0 && !column.equals(time))
                    .findFirst()
                    .ifPresent(row -> {
                        throw table.error(row, column + " cannot be negative");
                    });
        }
        columns = new Section(Entry.from(values, file.toString()), COLUMNS, scales);
        times = columns.numbers(Key.of(time).name());
    }

    boolean has(String name) {
        return columns.has(name);
    }

    double largest(String name) {
        return Arrays.stream(columns.numbers(name)).max().orElseThrow();
    }

    boolean covers(double time) {
        return time >= times[0] && time <= times[times.length - 1];
    }

    Expr at(String name, Expr time) {
        return times.length == 1
                ? constant(largest(name))
                : Lookup.of(Interpolation.LINEAR, times, columns.numbers(name)).apply(time);
    }
}
