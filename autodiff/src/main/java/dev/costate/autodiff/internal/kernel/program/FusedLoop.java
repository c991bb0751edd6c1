package dev.costate.autodiff.internal.kernel.program;

import dev.costate.autodiff.internal.Op;
import java.util.List;

/**
 * Element-wise operations that run together in one loop over rows, or as straight-line code if they have one row. An
 * operand of one row applies to every row, and a sum adds its rows in order, starting from zero.
 *
 * @param values the values to compute, each after its operands
 */
public record FusedLoop(List<Value> values) implements Statement {
    /** How many rows the loop runs over. */
    public int rows() {
        return values.get(0).loopRows();
    }

    /** Whether any of the values is a sum over the rows. */
    public boolean hasSum() {
        for (Value value : values) {
            if (value.op == Op.SUM) {
                return true;
            }
        }
        return false;
    }
}
