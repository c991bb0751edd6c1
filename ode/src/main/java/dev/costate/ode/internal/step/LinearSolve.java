package dev.costate.ode.internal.step;

import static dev.costate.autodiff.Functions.array;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Operation;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The solution of a linear system as a node. Its inputs are the right-hand side, and then the entries, which add where they coincide. */
final class LinearSolve implements Operation {
    private final int size;
    private final int[] rows;
    private final int[] columns;
    private final transient ThreadLocal<LuFactors> matrices;

    LinearSolve(int size, int[] rows, int[] columns) {
        this.size = size;
        this.rows = rows;
        this.columns = columns;
        matrices = ThreadLocal.withInitial(() -> new LuFactors(size));
    }

    Expr solve(Expr side, List<Expr> entries) {
        return apply(Stream.concat(IntStream.range(0, size).mapToObj(side::get), entries.stream())
                .toArray(Expr[]::new));
    }

    @Override
    public int outputs() {
        return size;
    }

    @Override
    public void evaluate(double[][] inputs, double[][] outputs, int count) {
        LuFactors matrix = matrices.get();
        for (int member = 0; member < count; member++) {
            for (double[] row : matrix.rows) {
                Arrays.fill(row, 0);
            }
            for (int entry = 0; entry < rows.length; entry++) {
                matrix.rows[rows[entry]][columns[entry]] += inputs[member][size + entry];
            }
            matrix.factor();
            System.arraycopy(inputs[member], 0, outputs[member], 0, size);
            matrix.solve(outputs[member]);
        }
    }

    @Override
    public Expr pullback(Expr input, Expr output, Expr cotangent) {
        List<Expr> entries =
                IntStream.range(size, input.width()).mapToObj(input::get).toList();
        Expr side = new LinearSolve(size, /* rows= */ columns, /* columns= */ rows).solve(cotangent, entries);
        return array(Stream.concat(
                        IntStream.range(0, size).mapToObj(side::get),
                        IntStream.range(0, rows.length)
                                .mapToObj(entry -> side.get(rows[entry])
                                        .times(output.get(columns[entry]))
                                        .negate()))
                .toList());
    }
}
