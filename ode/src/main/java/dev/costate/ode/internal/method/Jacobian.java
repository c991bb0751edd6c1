package dev.costate.ode.internal.method;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Op;
import dev.costate.ode.internal.step.Equations;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The derivatives of a system's rates with respect to its continuous states, without their structural zeros, and to time. */
final class Jacobian {
    /** The row and the column of each element of the {@link #entries}. */
    final int[] rows;

    final int[] columns;

    /** There is always at least one. An entry is an array if its rate is. */
    final List<Expr> entries = new ArrayList<>();

    /** The partial derivative of each rate with respect to time. */
    final List<Expr> timeDerivatives;

    Jacobian(Equations equations) {
        timeDerivatives = derivatives(equations, equations.time());
        IntStream.Builder entryRows = IntStream.builder();
        IntStream.Builder entryColumns = IntStream.builder();
        for (int column : equations.continuousStates().toArray()) {
            int row = 0;
            for (Expr derivative : derivatives(equations, equations.states().get(column))) {
                if (!isZero(derivative)) {
                    entries.add(derivative);
                    for (int i = 0; i < derivative.width(); i++) {
                        entryRows.add(row + i);
                        entryColumns.add(column);
                    }
                }
                row += derivative.width();
            }
        }
        if (entries.isEmpty()) {
            // A graph has no empty arrays.
            entries.add(constant(0));
            entryRows.add(0);
            entryColumns.add(0);
        }
        rows = entryRows.build().toArray();
        columns = entryColumns.build().toArray();
    }

    /** Whether no rate depends on time. */
    boolean isAutonomous() {
        return timeDerivatives.stream().allMatch(Jacobian::isZero);
    }

    private static List<Expr> derivatives(Equations equations, Expr variable) {
        return Derivatives.forward(equations.rates(), List.of(variable), List.of(constant(1)));
    }

    private static boolean isZero(Expr derivative) {
        ExprNode node = ExprNode.of(derivative);
        return node.op() == Op.COPY ? node.operand(0).is(0) : node.is(0);
    }
}
