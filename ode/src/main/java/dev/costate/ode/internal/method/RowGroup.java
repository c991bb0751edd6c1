package dev.costate.ode.internal.method;

import static dev.costate.autodiff.Functions.array;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Consecutive rows that a step treats alike, so that they run as one loop.
 *
 * @param velocity if they are positions of a second-order method, the first of the consecutive rows that are their velocities;
 *     else {@link Positions#NONE}
 */
record RowGroup(int first, int count, int velocity) {
    /** All rows as one group, for a method of first-order equations. */
    static List<RowGroup> all(int size) {
        return List.of(new RowGroup(0, size, Positions.NONE));
    }

    /** The longest groups, given each row's velocity or {@link Positions#NONE}. */
    static List<RowGroup> split(int[] velocities) {
        List<RowGroup> groups = new ArrayList<>();
        int first = 0;
        for (int row = 1; row <= velocities.length; row++) {
            if (row == velocities.length || !continues(velocities[row - 1], velocities[row])) {
                groups.add(new RowGroup(first, row - first, velocities[first]));
                first = row;
            }
        }
        return groups;
    }

    private static boolean continues(int previous, int velocity) {
        return previous == Positions.NONE ? velocity == Positions.NONE : velocity == previous + 1;
    }

    boolean isPosition() {
        return velocity != Positions.NONE;
    }

    /** The rows whose slopes move these: the velocities of positions, and else the rows themselves. */
    RowGroup driver() {
        return isPosition() ? new RowGroup(velocity, count, Positions.NONE) : this;
    }

    /** These rows of an array. */
    Expr of(Expr rows) {
        if (count == rows.width()) {
            return rows;
        }
        // Only a kernel's input lies in memory, where a slice costs nothing.
        if (ExprNode.of(rows).op() == Op.VARIABLE) {
            return Nodes.slice(ExprNode.of(rows), first, 1, count);
        }
        return array(IntStream.range(first, first + count).mapToObj(rows::get).toList());
    }
}
