package dev.costate.autodiff;

import static dev.costate.autodiff.Functions.constant;

import java.io.Serializable;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A small immutable matrix of scalar expressions. Products are written out term by term, so use {@link Mlp} for layers. */
public final class Mat implements Serializable {
    private final List<Vec> rows;

    private Mat(List<Vec> rows) {
        this.rows = rows;
    }

    public static Mat ofRows(Vec... rows) {
        return ofRows(List.of(rows));
    }

    public static Mat ofRows(List<Vec> rows) {
        if (rows.isEmpty()
                || rows.stream().anyMatch(row -> row.size() != rows.get(0).size())) {
            throw new IllegalArgumentException("A matrix needs one or more rows of equal size");
        }
        return new Mat(List.copyOf(rows));
    }

    public static Mat constants(double[][] values) {
        return generate(values.length, i -> Vec.constants(values[i]));
    }

    public static Mat identity(int size) {
        return generate(size, i -> Vec.generate(size, j -> constant(i == j ? 1 : 0)));
    }

    public int rows() {
        return rows.size();
    }

    public int columns() {
        return row(0).size();
    }

    public Expr get(int row, int column) {
        return row(row).get(column);
    }

    public Vec row(int index) {
        return rows.get(index);
    }

    public Vec column(int index) {
        return Vec.generate(rows(), i -> get(i, index));
    }

    public Mat transpose() {
        return generate(columns(), this::column);
    }

    public Mat plus(Mat other) {
        if (other.rows() != rows()) {
            throw new IllegalArgumentException("Matrices of " + rows() + " and " + other.rows() + " rows do not match");
        }
        return generate(rows(), i -> row(i).plus(other.row(i)));
    }

    public Mat times(Expr factor) {
        return generate(rows(), i -> row(i).times(factor));
    }

    public Vec times(Vec vector) {
        return Vec.generate(rows(), i -> row(i).dot(vector));
    }

    public Mat times(Mat other) {
        Mat transposed = other.transpose();
        return generate(rows(), i -> transposed.times(row(i)));
    }

    private static Mat generate(int rows, IntFunction<Vec> row) {
        return ofRows(IntStream.range(0, rows).mapToObj(row).toList());
    }
}
