package dev.costate.autodiff.internal.table;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Operation;

/** Finds the cell that a value lies in, which is the number of knots at or below it. */
public final class Knots implements Operation {
    /** Which arguments make it worth a solver's while to stop at the knots. */
    public enum Stops {
        ALWAYS,
        FOR_TIME,
        NEVER
    }

    private final double[] knots;
    private final Stops stops;

    Knots(double[] knots, Stops stops) {
        this.knots = knots;
        this.stops = stops;
    }

    public Stops stops() {
        return stops;
    }

    public Knots withoutStops() {
        return new Knots(knots, Stops.NEVER);
    }

    public int cells() {
        return knots.length + 1;
    }

    public double cellOf(double value) {
        int low = 0;
        for (int high = knots.length; low < high; ) {
            int middle = (low + high) >>> 1;
            if (knots[middle] <= value) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return Double.isNaN(value) ? value : low;
    }

    /** The lower end of a cell, which is the upper end of the one before. */
    public double edge(int cell) {
        return cell <= 0 ? Double.NEGATIVE_INFINITY : cell > knots.length ? Double.POSITIVE_INFINITY : knots[cell - 1];
    }

    @Override
    public int outputs() {
        return 1;
    }

    @Override
    public void evaluate(double[][] inputs, double[][] outputs, int count) {
        for (int member = 0; member < count; member++) {
            outputs[member][0] = cellOf(inputs[member][0]);
        }
    }

    @Override
    public Expr pullback(Expr input, Expr output, Expr cotangent) {
        return constant(0);
    }
}
