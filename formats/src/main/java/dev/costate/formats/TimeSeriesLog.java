package dev.costate.formats;

import dev.costate.formats.internal.pages.PngCharts;
import dev.costate.formats.internal.tables.JoinedSeries;
import dev.costate.formats.internal.tables.TablesawTables;
import dev.costate.formats.internal.text.Messages;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Collects named series, each with its own times, from any code. Not safe to share between threads.
 *
 * <pre>{@code
 * var log = new TimeSeriesLog();
 * log.add("walk", t, x, y);
 * log.group("walk", "motion").scope("My run").write(Path.of("scope.html"));
 * }</pre>
 */
public final class TimeSeriesLog {
    private static final String UNGROUPED = "signals";

    private final Map<String, SeriesBuffer> series = new LinkedHashMap<>();

    private static final class SeriesBuffer {
        final List<Integer> shape;
        double[] times = new double[0];
        double[] values = new double[0];
        int count;
        String group = UNGROUPED;
        boolean hidden;

        SeriesBuffer(List<Integer> shape) {
            this.shape = shape;
        }
    }

    /** An empty log. */
    public TimeSeriesLog() {}

    /**
     * Copies one sample of a scalar or a vector, and tells whether the series is new. Its times must keep to one
     * direction.
     */
    public boolean add(String name, double time, double... values) {
        return add(name, time, values.length == 1 ? List.of() : List.of(values.length), values);
    }

    /** Copies one sample of a matrix. */
    public boolean add(String name, double time, double[][] matrix) {
        if (Arrays.stream(matrix).anyMatch(row -> row.length != matrix[0].length)) {
            throw new IllegalArgumentException("the rows of '" + name + "' differ in length");
        }
        return add(
                name,
                time,
                List.of(matrix.length, matrix.length == 0 ? 0 : matrix[0].length),
                Arrays.stream(matrix).flatMapToDouble(Arrays::stream).toArray());
    }

    private boolean add(String name, double time, List<Integer> shape, double[] values) {
        if (values.length == 0 || !Double.isFinite(time)) {
            throw new IllegalArgumentException("a sample of '" + name
                    + "' needs a finite time and a value, but has t = " + time + " and " + values.length + " values");
        }
        SeriesBuffer target = series.computeIfAbsent(name, unused -> new SeriesBuffer(shape));
        if (!target.shape.equals(shape)) {
            throw new IllegalArgumentException("'" + name + "' has the shape " + target.shape
                    + ", but its sample at t = " + time + " has " + shape);
        }
        double latest = target.count == 0 ? time : target.times[target.count - 1];
        if (target.count > 0 && Math.signum(time - latest) * Math.signum(latest - target.times[0]) < 0) {
            throw new IllegalArgumentException("the times of '" + name + "' turn back from " + latest + " to " + time
                    + "; clear the log before another run");
        }
        if (target.count == target.times.length) {
            target.times = Arrays.copyOf(target.times, 2 * target.count + 1);
            target.values = Arrays.copyOf(target.values, Math.multiplyExact(target.times.length, values.length));
        }
        target.times[target.count] = time;
        System.arraycopy(values, 0, target.values, target.count * values.length, values.length);
        target.count++;
        return target.count == 1;
    }

    public boolean contains(String name) {
        return series.containsKey(name);
    }

    /** In the order in which they were first added. */
    public List<String> names() {
        return List.copyOf(series.keySet());
    }

    /** A copy of a series as it is now. */
    public TimeSeries get(String name) {
        SeriesBuffer found = find(name);
        int width = found.values.length / found.times.length;
        return new TimeSeries(
                name,
                found.shape,
                Arrays.copyOf(found.times, found.count),
                Arrays.copyOf(found.values, found.count * width));
    }

    /** Forgets every series, with its group. */
    public void clear() {
        series.clear();
    }

    /**
     * Plots a series in one figure with the others of this group. A series without one is in the group {@code signals}.
     */
    public TimeSeriesLog group(String name, String group) {
        find(name).group = group;
        return this;
    }

    /** Leaves a series out of plots. Tables still hold it. */
    public TimeSeriesLog hide(String name) {
        find(name).hidden = true;
        return this;
    }

    /**
     * A column {@code t} with the times of all series, and one for each element, which is missing where its series has
     * no sample.
     */
    public tech.tablesaw.api.Table toTable() {
        return TablesawTables.of(joined());
    }

    /** Writes the columns of {@link #toTable}, whole or not at all. */
    public void writeCsv(Path file) {
        joined().write(file);
    }

    /** Writes a PNG for each group, with a chart for each of its series, and returns the files. */
    public List<Path> writePictures(Path folder) {
        return PngCharts.write(folder, byGroup(visibleNames()));
    }

    /** An interactive page of the named series, or with no names of all that are not hidden. */
    public ReportPage scope(String title, String... names) {
        ReportPage page = ReportPage.titled(title).asScope();
        List<String> shown = names.length > 0 ? List.of(names) : visibleNames();
        for (Map.Entry<String, List<TimeSeries>> group : byGroup(shown).entrySet()) {
            page = page.withSection(
                    group.getKey(),
                    group.getValue().stream().map(TimeSeriesLog::chart).toList());
        }
        return page;
    }

    private static Chart chart(TimeSeries series) {
        List<String> elements = series.elements();
        return Chart.of(
                series.name(),
                "t",
                IntStream.range(0, elements.size())
                        .mapToObj(i -> Series.of(elements.get(i), series.times(), series.column(i)))
                        .toList());
    }

    private List<String> visibleNames() {
        return names().stream().filter(name -> !find(name).hidden).toList();
    }

    private JoinedSeries joined() {
        return new JoinedSeries(names().stream().map(this::get).toList());
    }

    private Map<String, List<TimeSeries>> byGroup(List<String> names) {
        Map<String, List<TimeSeries>> groups = new LinkedHashMap<>();
        for (String name : names) {
            groups.computeIfAbsent(find(name).group, unused -> new ArrayList<>())
                    .add(get(name));
        }
        return groups;
    }

    private SeriesBuffer find(String name) {
        SeriesBuffer found = series.get(name);
        if (found == null) {
            throw new IllegalArgumentException(
                    "the log has no series " + Messages.quote(name) + "; " + Spelling.hint(name, series.keySet()));
        }
        return found;
    }
}
