package dev.costate.ode.internal.hybrid;

import dev.costate.autodiff.Expr;

/**
 * A quantity whose passage from one cell to another must be located: a switch's argument, or an event's guard.
 *
 * @param modeRow for a switch, the row of the state that holds its cell during a step; else -1
 * @param rule for an event, its index among the model's rules; else -1
 * @param isTime whether it is a switch on time itself, whose edges a step can aim at
 */
public record Watch(Expr argument, Partition cells, int modeRow, int rule, boolean isTime) {
    /** Whether its cells are -1, 0 and 1, and not the integers or a table's. */
    public boolean isSigned() {
        return cells.equals(Partition.SIGNS);
    }

    /** The lower end of a cell, which is the upper end of the one before. */
    public double edge(double cell) {
        return cells.edge(cell);
    }

    public boolean isEvent() {
        return rule >= 0;
    }
}
