package dev.costate.ode;

import dev.costate.common.Suggestions;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.StringJoiner;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** An immutable table of scenario values, one row for each run of an ensemble. */
public final class Scenarios implements Serializable {
    private static final int MAX_RUNS = 10_000_000;

    private final List<String> names;
    private final double[][] columns;
    private final int size;

    private Scenarios(List<String> names, double[][] columns, int size) {
        Set<String> seen = new HashSet<>();
        for (int column = 0; column < columns.length; column++) {
            String name = names.get(column);
            if (!seen.add(name)) {
                throw new ModelException("scenario value '" + name + "' is given twice");
            }
            for (double value : columns[column]) {
                if (!Double.isFinite(value)) {
                    throw new ModelException("scenario value '" + name + "' must be finite, not " + value);
                }
            }
        }
        this.names = List.copyOf(names);
        this.columns = columns;
        this.size = checkedSize(size);
    }

    /** One run, of a model that has no scenario values. */
    public static Scenarios single() {
        return new Scenarios(List.of(), new double[0][], 1);
    }

    /** This many runs without values, to which {@link #uniform} and {@link #normal} add. */
    public static Scenarios runs(int count) {
        return new Scenarios(List.of(), new double[0][], count);
    }

    /** Adds a value that is drawn evenly from a range. That of run i depends only on the seed, the name and i. */
    public Scenarios uniform(String name, double from, double to, long seed) {
        if (!(from <= to)) {
            throw new ModelException("the range of '" + name + "' must run upward, not from " + from + " to " + to);
        }
        return drawn(name, seed, random -> from + (to - from) * random.nextDouble());
    }

    /** Adds a value that is drawn from a normal distribution. That of run i depends only on the seed, the name and i. */
    public Scenarios normal(String name, double mean, double deviation, long seed) {
        if (!(deviation >= 0)) {
            throw new ModelException(
                    "the standard deviation of '" + name + "' must be zero or positive, not " + deviation);
        }
        // Box and Muller's transform, in arithmetic that is the same in every Java.
        return drawn(
                name,
                seed,
                random -> mean
                        + deviation
                                * Math.sqrt(-2 * StrictMath.log(1 - random.nextDouble()))
                                * StrictMath.cos(2 * Math.PI * random.nextDouble()));
    }

    private Scenarios drawn(String name, long seed, ToDoubleFunction<SplittableRandom> draw) {
        long stream = seed;
        for (int i = 0; i < name.length(); i++) {
            stream = new SplittableRandom(stream).nextLong() + name.charAt(i);
        }
        var random = new SplittableRandom(stream);
        return with(
                name,
                DoubleStream.generate(() -> draw.applyAsDouble(random))
                        .limit(size)
                        .toArray());
    }

    /** Adds a value for each run. */
    public Scenarios with(String name, double... values) {
        if (values.length != size) {
            throw new ModelException("'" + name + "' has " + values.length + " values for " + size + " scenarios");
        }
        double[][] more = Arrays.copyOf(columns, columns.length + 1);
        more[columns.length] = values.clone();
        return new Scenarios(Stream.concat(names.stream(), Stream.of(name)).toList(), more, size);
    }

    /** One run for each value. */
    public static Scenarios of(String name, double... values) {
        return new Scenarios(List.of(name), new double[][] {values.clone()}, values.length);
    }

    /** Evenly spaced values, both ends included. */
    public static Scenarios grid(String name, double from, double to, int count) {
        double[] values = new double[checkedSize(count)];
        Arrays.setAll(values, i -> from + (to - from) * i / (count - 1));
        // Rounding must not move the ends. A grid of one value is its first end.
        values[count - 1] = to;
        values[0] = from;
        return of(name, values);
    }

    /** One run for each row, which holds a value for each name. */
    public static Scenarios table(List<String> names, double[][] rows) {
        double[][] columns = new double[names.size()][rows.length];
        for (int row = 0; row < rows.length; row++) {
            if (rows[row].length != names.size()) {
                throw new ModelException(
                        "scenario " + row + " has " + rows[row].length + " values for " + names.size() + " names");
            }
            for (int column = 0; column < columns.length; column++) {
                columns[column][row] = rows[row][column];
            }
        }
        return new Scenarios(names, columns, rows.length);
    }

    /** Every combination of these scenarios with the other's, which vary fastest. */
    public Scenarios times(Scenarios other) {
        int runs = checkedSize((long) size * other.size);
        List<String> joined = new ArrayList<>(names);
        joined.addAll(other.names);
        double[][] product = new double[joined.size()][runs];
        for (int column = 0; column < product.length; column++) {
            for (int run = 0; run < runs; run++) {
                product[column][run] = column < columns.length
                        ? columns[column][run / other.size]
                        : other.columns[column - columns.length][run % other.size];
            }
        }
        return new Scenarios(joined, product, runs);
    }

    public Scenarios times(String name, double... values) {
        return times(of(name, values));
    }

    /** Only these runs, in this order. */
    public Scenarios select(int... runs) {
        double[][] chosen = new double[columns.length][runs.length];
        for (int i = 0; i < runs.length; i++) {
            if (runs[i] < 0 || runs[i] >= size) {
                throw new ModelException("there is no scenario " + runs[i] + "; they count from 0 to " + (size - 1));
            }
            for (int column = 0; column < columns.length; column++) {
                chosen[column][i] = columns[column][runs[i]];
            }
        }
        return new Scenarios(names, chosen, runs.length);
    }

    /** The indices of the runs in a random order, which depends only on the seed. Choose it to split off a validation set. */
    public int[] permutation(long seed) {
        // The inside-out form of the Fisher-Yates shuffle.
        var random = new SplittableRandom(seed);
        int[] order = new int[size];
        for (int i = 0; i < size; i++) {
            int other = random.nextInt(i + 1);
            order[i] = order[other];
            order[other] = i;
        }
        return order;
    }

    public int size() {
        return size;
    }

    public List<String> names() {
        return names;
    }

    public double value(int run, String name) {
        int column = names.indexOf(name);
        if (column < 0) {
            throw new ModelException(Suggestions.unknown("scenario value", name, names));
        }
        return columns[column][run];
    }

    /** For example {@code scenario 2 (h0 = 5000.0, V0 = 700.0)}. */
    public String describe(int run) {
        StringJoiner values = new StringJoiner(", ", " (", ")").setEmptyValue("");
        for (String name : names) {
            values.add(name + " = " + value(run, name));
        }
        return "scenario " + run + values;
    }

    /**
     * Gathers the warnings of the runs, each text once. One that only some scenarios have says how many, and which is the first.
     *
     * @param warnings gives those of a run
     */
    public List<String> summarise(IntFunction<List<String>> warnings) {
        Map<String, Integer> firsts = new LinkedHashMap<>();
        Map<String, Integer> counts = new HashMap<>();
        for (int run = 0; run < size(); run++) {
            for (String warning : warnings.apply(run)) {
                firsts.putIfAbsent(warning, run);
                counts.merge(warning, 1, Integer::sum);
            }
        }
        List<String> summary = new ArrayList<>();
        firsts.forEach((warning, first) -> {
            int count = counts.getOrDefault(warning, 0);
            String place = "in " + count + " of " + size() + " scenarios, first in " + describe(first) + ", ";
            summary.add(count == size() ? warning : place + warning);
        });
        return List.copyOf(summary);
    }

    private static int checkedSize(long runs) {
        if (runs < 1 || runs > MAX_RUNS) {
            throw new ModelException("an ensemble has from 1 to " + MAX_RUNS + " scenarios, not " + runs);
        }
        return (int) runs;
    }
}
