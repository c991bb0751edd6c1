package dev.costate.formats.internal.tables;

import dev.costate.formats.CsvWriter;
import dev.costate.formats.TimeSeries;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.DoubleStream;

/**
 * Several series on one column of times. A time has as many rows as any series repeats it, and a series fills the last
 * of them.
 */
public final class JoinedSeries {
    /**
     * The names are distinct even if letter case is ignored, as Tablesaw needs. A name that is taken gets underscores
     * after it.
     */
    final List<String> names = new ArrayList<>();

    final List<double[]> columns = new ArrayList<>();

    private final List<BitSet> present = new ArrayList<>();
    private final Set<String> taken = new HashSet<>();

    public JoinedSeries(List<TimeSeries> all) {
        List<double[]> times = all.stream().map(TimeSeries::times).toList();
        boolean backward = times.stream().anyMatch(own -> own[own.length - 1] < own[0]);
        double[] joined =
                times.stream().map(own -> ascending(own, backward)).reduce(new double[0], JoinedSeries::merge);
        var everywhere = new BitSet();
        everywhere.set(0, joined.length);
        add("t", Arrays.stream(joined).map(key -> backward ? 0 - key : key).toArray(), everywhere);
        for (TimeSeries series : all) {
            addElements(series, joined, backward);
        }
    }

    /**
     * Adds a column for each element of a series. The joined times ascend, and are negated if the table runs backward.
     */
    private void addElements(TimeSeries series, double[] joined, boolean backward) {
        double[] own = series.times();
        int[] rows = rows(ascending(own, backward), joined);
        double first = own[0];
        double last = own[own.length - 1];
        boolean reversed = backward ? last > first : last < first;
        var filled = new BitSet();
        Arrays.stream(rows).forEach(filled::set);
        List<String> elements = series.elements();
        for (int element = 0; element < elements.size(); element++) {
            double[] values = series.column(element);
            double[] column = new double[joined.length];
            Arrays.fill(column, Double.NaN);
            for (int i = 0; i < rows.length; i++) {
                column[rows[i]] = values[reversed ? rows.length - 1 - i : i];
            }
            add(elements.get(element), column, filled);
        }
    }

    public void write(Path file) {
        CsvWriter.write(file, names, csv -> {
            for (int row = 0; row < columns.get(0).length; row++) {
                for (int column = 0; column < columns.size(); column++) {
                    if (present.get(column).get(row)) {
                        csv.number(columns.get(column)[row]);
                    } else {
                        csv.text("");
                    }
                }
                csv.endRow();
            }
        });
    }

    private void add(String name, double[] column, BitSet filled) {
        String free = name;
        while (!taken.add(free.strip().toLowerCase(Locale.ROOT))) {
            free += "_";
        }
        names.add(free);
        columns.add(column);
        present.add(filled);
    }

    /** Sorted times, negated for a backward table. Subtracting from 0 avoids a negative zero. */
    private static double[] ascending(double[] times, boolean backward) {
        return Arrays.stream(times)
                .map(time -> backward ? 0 - time : time)
                .sorted()
                .toArray();
    }

    /** Merges two ascending arrays. A time comes as often as in the one that repeats it more. */
    private static double[] merge(double[] a, double[] b) {
        DoubleStream.Builder merged = DoubleStream.builder();
        int i = 0;
        int j = 0;
        while (i < a.length || j < b.length) {
            boolean takesFromA = j == b.length || (i < a.length && a[i] <= b[j]);
            double next = takesFromA ? a[i] : b[j];
            merged.add(next);
            if (i < a.length && a[i] == next) {
                i++;
            }
            if (j < b.length && b[j] == next) {
                j++;
            }
        }
        return merged.build().toArray();
    }

    /**
     * For each of a series' own times, its row among the joined ones. Repeated times take the last rows that they can.
     */
    private static int[] rows(double[] own, double[] joined) {
        int[] rows = new int[own.length];
        int row = joined.length - 1;
        for (int i = own.length - 1; i >= 0; i--) {
            while (joined[row] != own[i]) {
                row--;
            }
            rows[i] = row;
            row--;
        }
        return rows;
    }
}
