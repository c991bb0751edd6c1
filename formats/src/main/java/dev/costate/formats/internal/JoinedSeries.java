package dev.costate.formats.internal;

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

/** Several series on one column of times. A time has as many rows as any series repeats it, and a series fills the last of them. */
public final class JoinedSeries {
    /** Distinct even if letter case is ignored, as Tablesaw needs. A name that is taken gets underscores after it. */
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
        for (int s = 0; s < all.size(); s++) {
            double[] own = times.get(s);
            int[] rows = rows(ascending(own, backward), joined);
            boolean reversed = own[own.length - 1] != own[0] && (own[own.length - 1] < own[0]) != backward;
            var filled = new BitSet();
            Arrays.stream(rows).forEach(filled::set);
            List<String> elements = all.get(s).elements();
            for (int element = 0; element < elements.size(); element++) {
                double[] values = all.get(s).column(element);
                double[] column = new double[joined.length];
                Arrays.fill(column, Double.NaN);
                for (int i = 0; i < rows.length; i++) {
                    column[rows[i]] = values[reversed ? rows.length - 1 - i : i];
                }
                add(elements.get(element), column, filled);
            }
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

    private static double[] ascending(double[] times, boolean backward) {
        return Arrays.stream(times)
                .map(time -> backward ? 0 - time : time)
                .sorted()
                .toArray();
    }

    private static double[] merge(double[] a, double[] b) {
        DoubleStream.Builder merged = DoubleStream.builder();
        for (int i = 0, j = 0; i < a.length || j < b.length; ) {
            double next = j == b.length || (i < a.length && a[i] <= b[j]) ? a[i] : b[j];
            merged.add(next);
            i += i < a.length && a[i] == next ? 1 : 0;
            j += j < b.length && b[j] == next ? 1 : 0;
        }
        return merged.build().toArray();
    }

    private static int[] rows(double[] own, double[] joined) {
        int[] rows = new int[own.length];
        for (int i = own.length - 1, row = joined.length - 1; i >= 0; row--) {
            if (joined[row] == own[i]) {
                rows[i--] = row;
            }
        }
        return rows;
    }
}
