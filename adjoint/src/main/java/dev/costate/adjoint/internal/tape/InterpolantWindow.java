package dev.costate.adjoint.internal.tape;

import static dev.costate.autodiff.Functions.variable;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.ode.internal.step.Trajectory;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * The interpolants of two neighbouring forward steps as variables, and the states that they give at a time. A kernel chooses among
 * them itself, so a backward step runs from end to end without a look-up between its stages.
 *
 * <p>Each slot has two rows for the least and the greatest time that it serves, and then the record of its step.
 */
public final class InterpolantWindow {
    /**
     * How many forward steps the window holds, and so the most that a backward step spans. A limit is wanted anyway: while the costate
     * is still zero it has no error, and would stride over a brief stretch of cost that the forward pass resolved.
     */
    static final int SLOTS = 2;

    static final int LEAST_TIME = 0;
    static final int GREATEST_TIME = 1;
    static final int RECORD = 2;

    private final List<Expr> variables = new ArrayList<>();
    private final Expr states;
    private final int slotRows;

    public InterpolantWindow(Trajectory form, Expr time) {
        slotRows = RECORD + form.recordSize();
        Expr chosen = null;
        for (int slot = 0; slot < SLOTS; slot++) {
            Expr least = variable("leastTime");
            Expr greatest = variable("greatestTime");
            List<Expr> record = form.recordVariables();
            variables.addAll(List.of(least, greatest));
            variables.addAll(record);
            Expr interpolated = form.interpolate(record, time);
            // The slots share out the whole line of time, so the first serves wherever no other does.
            Expr serves = where(least.atMost(time), time.atMost(greatest), Nodes.ZERO);
            chosen = chosen == null ? interpolated : where(serves, interpolated, chosen);
        }
        states = Objects.requireNonNull(chosen);
    }

    /** The variables, in the order of their rows. */
    public List<Expr> variables() {
        return List.copyOf(variables);
    }

    /** The array of all the forward pass's rows at the time. */
    public Expr states() {
        return states;
    }

    /** The first row of the slot that holds a step. The slots are a ring, so each step is loaded once. */
    int firstRow(int step) {
        return Math.floorMod(step, SLOTS) * slotRows;
    }

    int rows() {
        return SLOTS * slotRows;
    }
}
