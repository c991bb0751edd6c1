package dev.costate.autodiff.internal.table;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Operation;

/** Finds the cell that a value lies in, which is the number of knots at or below it. */
public final class Knots implements Operation {
    private final double[] knots;
    private final boolean jumps;
    private final boolean located;

    Knots(double[] knots, boolean jumps, boolean located) {
        this.knots = knots;
        this.jumps = jumps;
        this.located = located;
    }

    /** Whether the table's value may jump at a knot, and not just its slope or a higher derivative. */
    public boolean jumps() {
        return jumps;
    }

    /** Whether solvers end their steps at the knots. */
    public boolean isLocated() {
        return located;
    }

    /** The same knots, which solvers step over. */
    public Knots unlocated() {
        return new Knots(knots, jumps, false);
    }

    public int cells() {
        return knots.length + 1;
    }

    /** The cell of a value, or NaN for NaN. The JDK's binary search would not do, since a knot may be given twice. */
    public double cellOf(double value) {
        if (Double.isNaN(value)) {
            return value;
        }
        int low = 0;
        int high = knots.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (knots[middle] <= value) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** The lower end of a cell, which is the upper end of the one before. */
    public double edge(int cell) {
        if (cell <= 0) {
            return Double.NEGATIVE_INFINITY;
        }
        return cell > knots.length ? Double.POSITIVE_INFINITY : knots[cell - 1];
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
