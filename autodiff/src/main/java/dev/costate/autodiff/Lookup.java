package dev.costate.autodiff;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.internal.table.AxisInterpolator;
import dev.costate.autodiff.internal.table.Knots;
import dev.costate.autodiff.internal.table.LookupRows;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A table of a function of one or two arguments, differentiable in them. Beyond the first and last knots it holds the
 * values there. A solver ends its steps where an argument passes a knot.
 */
public final class Lookup implements Serializable {
    private final List<Knots> axes;

    /** How many coefficients a polynomial has along each axis. */
    private final int terms;

    /** For each cell, the corner that its polynomial is expanded about, and then the coefficients. */
    private final LookupRows cells;

    private Lookup(List<Knots> axes, int terms, double[][] cells) {
        this.axes = axes;
        this.terms = terms;
        this.cells = new LookupRows(cells);
    }

    /** A table of one argument. The knots must increase. */
    public static Lookup of(Interpolation interpolation, double[] knots, double[] values) {
        var axis = new AxisInterpolator(interpolation, knots);
        double[][] pieces = axis.through(values);
        double[][] cells = new double[pieces.length][1 + axis.terms()];
        for (int cell = 0; cell < cells.length; cell++) {
            cells[cell][0] = axis.origin(cell);
            System.arraycopy(pieces[cell], 0, cells[cell], 1, axis.terms());
        }
        return new Lookup(List.of(axis.knots()), axis.terms(), cells);
    }

    /** A table of two arguments, in which {@code values[i][j]} belongs to {@code rowKnots[i]} and {@code columnKnots[j]}. */
    public static Lookup of(Interpolation interpolation, double[] rowKnots, double[] columnKnots, double[][] values) {
        var down = new AxisInterpolator(interpolation, rowKnots);
        var across = new AxisInterpolator(interpolation, columnKnots);
        if (values.length != rowKnots.length) {
            throw new IllegalArgumentException(
                    "the table has " + rowKnots.length + " row knots, but " + values.length + " rows");
        }
        // Each row is interpolated across, and then each coefficient of those polynomials is interpolated down.
        double[][][] byRow = Arrays.stream(values).map(across::through).toArray(double[][][]::new);
        int terms = down.terms();
        int columns = columnKnots.length + 1;
        double[][] cells = new double[Math.multiplyExact(rowKnots.length + 1, columns)][2 + terms * terms];
        double[] line = new double[values.length];
        for (int column = 0; column < columns; column++) {
            for (int power = 0; power < terms; power++) {
                for (int row = 0; row < line.length; row++) {
                    line[row] = byRow[row][column][power];
                }
                double[][] pieces = down.through(line);
                for (int row = 0; row < pieces.length; row++) {
                    double[] cell = cells[row * columns + column];
                    cell[0] = down.origin(row);
                    cell[1] = across.origin(column);
                    System.arraycopy(pieces[row], 0, cell, 2 + power * terms, terms);
                }
            }
        }
        return new Lookup(List.of(down.knots(), across.knots()), terms, cells);
    }

    /** The number of arguments: 1 or 2. */
    public int arguments() {
        return axes.size();
    }

    /** The table's value at these arguments. */
    public Expr apply(Expr... arguments) {
        if (arguments.length != axes.size()) {
            throw new IllegalArgumentException(
                    "the table takes " + axes.size() + " arguments, not " + arguments.length);
        }
        Expr index = constant(0);
        for (int axis = 0; axis < arguments.length; axis++) {
            index = index.times(axes.get(axis).cells()).plus(axes.get(axis).apply(arguments[axis]));
        }
        Expr cell = cells.apply(index);
        List<Expr> coefficients = IntStream.range(arguments.length, cell.width())
                .mapToObj(cell::get)
                .toList();
        for (int axis = 0; axis < arguments.length; axis++) {
            coefficients = horner(coefficients, arguments[axis].minus(cell.get(axis)));
        }
        return coefficients.get(0);
    }

    /** Evaluates each run of consecutive coefficients as a polynomial. */
    private List<Expr> horner(List<Expr> coefficients, Expr offset) {
        List<Expr> values = new ArrayList<>();
        for (int first = 0; first < coefficients.size(); first += terms) {
            Expr sum = constant(0);
            for (int power = terms - 1; power >= 0; power--) {
                sum = sum.times(offset).plus(coefficients.get(first + power));
            }
            values.add(sum);
        }
        return values;
    }
}
