package dev.costate.ode;

import dev.costate.autodiff.internal.Spelling;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;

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

    /** One run for each value. */
    public static Scenarios of(String name, double... values) {
        return new Scenarios(List.of(name), new double[][] {values.clone()}, values.length);
    }

    /** Evenly spaced values, both ends included. */
    public static Scenarios grid(String name, double from, double to, int count) {
        double[] values = new double[checkedSize(count)];
        Arrays.setAll(values, i -> i == 0 ? from : i == count - 1 ? to : from + (to - from) * i / (count - 1));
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

    public int size() {
        return size;
    }

    public List<String> names() {
        return names;
    }

    public double value(int run, String name) {
        int column = names.indexOf(name);
        if (column < 0) {
            throw new ModelException(Spelling.unknown("scenario value", name, names));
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

    private static int checkedSize(long runs) {
        if (runs < 1 || runs > MAX_RUNS) {
            throw new ModelException("an ensemble has from 1 to " + MAX_RUNS + " scenarios, not " + runs);
        }
        return (int) runs;
    }
}
