package dev.costate.training.internal.fit;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Operation;

/** Gives the measured value and the weight in one row of a table. Data have no derivatives. */
final class ObservationTable implements Operation {
    private final double[][] rows;

    ObservationTable(double[][] rows) {
        this.rows = rows;
    }

    @Override
    public int outputs() {
        return 2;
    }

    @Override
    public void evaluate(double[][] inputs, double[][] outputs, int count) {
        for (int member = 0; member < count; member++) {
            double row = inputs[member][0];
            // A lane whose run has failed may ask for any row.
            boolean exists = row >= 0 && row < rows.length;
            outputs[member][0] = exists ? rows[(int) row][0] : Double.NaN;
            outputs[member][1] = exists ? rows[(int) row][1] : Double.NaN;
        }
    }

    @Override
    public Expr pullback(Expr input, Expr output, Expr cotangent) {
        return Functions.constant(0);
    }
}
