package dev.costate.autodiff.internal.table;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Operation;
import java.util.Arrays;

/** Picks one row of a table by its index. An index that is NaN gives NaNs. */
public final class LookupRows implements Operation {
    private final double[][] rows;

    public LookupRows(double[][] rows) {
        this.rows = rows;
    }

    @Override
    public int outputs() {
        return rows[0].length;
    }

    @Override
    public void evaluate(double[][] inputs, double[][] outputs, int count) {
        for (int member = 0; member < count; member++) {
            double index = inputs[member][0];
            if (index >= 0 && index < rows.length) {
                System.arraycopy(rows[(int) index], 0, outputs[member], 0, outputs());
            } else {
                Arrays.fill(outputs[member], Double.NaN);
            }
        }
    }

    @Override
    public Expr pullback(Expr input, Expr output, Expr cotangent) {
        return constant(0);
    }

    /** All the numbers, row after row. */
    public double[] flattened() {
        return Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray();
    }
}
