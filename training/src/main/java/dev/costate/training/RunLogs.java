package dev.costate.training;

import dev.costate.formats.TimeSeriesLog;
import dev.costate.ode.Model;
import dev.costate.ode.Run;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Turns a run into a log, from which come tables, CSV files, pictures and scope pages. */
public final class RunLogs {
    private RunLogs() {}

    /**
     * Every state and signal at the saved times, and what actions recorded at theirs. Vectors and matrices stay whole. The
     * groups are the scopes and records, and for the rest {@code states}, {@code signals} and {@code recorded}.
     */
    public static TimeSeriesLog of(Model model, Run run) {
        var log = new TimeSeriesLog();
        addAll(log, model, run, model.stateNames(), "states");
        addAll(log, model, run, model.signalNames(), "signals");
        run.recorded().forEach((recorded, recording) -> {
            String name = log.contains(recorded) ? recorded + " (recorded)" : recorded;
            add(log, name, List.of(), recording.times(), recording.rows(), "recorded");
        });
        return log;
    }

    private static void addAll(TimeSeriesLog log, Model model, Run run, List<String> scalars, String kind) {
        for (String scalar : scalars) {
            String stem = scalar.replaceFirst("\\[[0-9,]+]$", "");
            String name = model.isStructured(stem) ? stem : scalar;
            if (!log.contains(name)) {
                String group = name.contains(".") ? name.substring(0, name.lastIndexOf('.')) : kind;
                add(log, name, model.shape(name), run.times(), run.vector(name), group);
            }
        }
    }

    private static void add(
            TimeSeriesLog log, String name, List<Integer> shape, double[] times, double[][] rows, String group) {
        for (int i = 0; i < times.length; i++) {
            double[] flat = rows[i];
            if (shape.size() == 2) {
                int columns = shape.get(1);
                log.add(
                        name,
                        times[i],
                        IntStream.range(0, shape.get(0))
                                .mapToObj(row -> Arrays.copyOfRange(flat, row * columns, (row + 1) * columns))
                                .toArray(double[][]::new));
            } else {
                log.add(name, times[i], flat);
            }
        }
        if (times.length > 0) {
            log.group(name, group);
        }
    }
}
