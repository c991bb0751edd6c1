package dev.costate.ode.internal.step;

import static dev.costate.autodiff.Functions.constant;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.Lanes;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The derivatives of a system's rates with respect to its moving states and to time, without their structural zeros. */
final class JacobianKernel {
    /** The column that stands for time. */
    static final int TIME = -1;

    /** The rows that a linear system couples: the states that have a rate. */
    final int[] unknowns;

    /** For each entry, its row in the system. */
    final int[] rows;

    /** For each entry, its index in {@link #unknowns}, or {@link #TIME}. */
    final int[] columns;

    final List<Expr> entries = new ArrayList<>();

    /** Ports: the equations' five; the entries. */
    final Kernel kernel;

    JacobianKernel(Equations equations, Lanes lanes, KernelMode mode) {
        unknowns = equations.movingStates().toArray();

        IntStream.Builder entryRows = IntStream.builder();
        IntStream.Builder entryColumns = IntStream.builder();
        for (int column = TIME; column < unknowns.length; column++) {
            Expr variable =
                    column == TIME ? equations.time() : equations.states().get(unknowns[column]);
            int row = 0;
            for (Expr slope : Derivatives.forward(equations.rates(), List.of(variable), List.of(constant(1)))) {
                Node node = Node.of(slope);
                if (!(node.op() == Op.COPY ? node.operand(0) : node).is(0)) {
                    entries.add(slope);
                    for (int i = 0; i < slope.width(); i++) {
                        entryRows.add(row + i);
                        entryColumns.add(column);
                    }
                }
                row += slope.width();
            }
        }
        rows = entryRows.build().toArray();
        columns = entryColumns.build().toArray();
        kernel = equations.kernel(lanes).relaxed().output(entries).compile(mode);
    }
}
