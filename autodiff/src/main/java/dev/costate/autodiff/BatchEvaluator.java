package dev.costate.autodiff;

import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.KernelBuilder;
import dev.costate.autodiff.internal.kernel.Port;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import java.util.Arrays;
import java.util.List;

/**
 * Expressions compiled to a function of many points at once, one in each SIMD lane. Choose it over {@link Evaluator} for
 * long columns of numbers. It is safe to share between threads.
 */
public final class BatchEvaluator {
    private static final Lanes LANES = Lanes.BLOCK;
    private static final Port ARGUMENTS = new Port("arguments");
    private static final Port RESULTS = new Port("results");

    private final int argumentCount;
    private final int resultCount;

    /** Reads ARGUMENTS and writes RESULTS. */
    private final Kernel kernel;

    private BatchEvaluator(KernelBuilder builder, List<? extends Expr> variables, List<? extends Expr> outputs) {
        argumentCount = Lanes.rows(variables);
        resultCount = Lanes.rows(outputs);
        kernel = builder.input(ARGUMENTS, variables).output(RESULTS, outputs).compile(KernelMode.AUTO);
    }

    /** Compiles outputs that round as they are written, and so have the bits that an {@link Evaluator} gives. */
    public static BatchEvaluator of(List<? extends Expr> variables, List<? extends Expr> outputs) {
        return new BatchEvaluator(new KernelBuilder(LANES), variables, outputs);
    }

    /**
     * Compiles outputs that may be rearranged within rounding, as a model's rates are, such as by fusing a product into
     * a sum. Choose it for speed. The bits are still the same on every processor.
     */
    public static BatchEvaluator relaxed(List<? extends Expr> variables, List<? extends Expr> outputs) {
        return new BatchEvaluator(new KernelBuilder(LANES).relaxed(), variables, outputs);
    }

    /**
     * Gives a column for each output, from a column for each variable. A column has a value for each point, or a single
     * value that holds at all points. An array, among the variables or the outputs, has a column for each element.
     */
    public double[][] apply(double[]... columns) {
        int points = countPoints(columns);
        double[] arguments = LANES.allocate(argumentCount);
        double[] block = LANES.allocate(resultCount);
        double[][] results = new double[resultCount][points];
        for (int row = 0; row < argumentCount; row++) {
            if (columns[row].length > 0) {
                Arrays.fill(arguments, LANES.at(row, 0), LANES.at(row + 1, 0), columns[row][0]);
            }
        }
        Call call = kernel.bind(Bindings.of(ARGUMENTS, arguments).with(RESULTS, block));
        call.prepare(LANES.all());
        for (int first = 0; first < points; first += LANES.count()) {
            int count = Math.min(LANES.count(), points - first);
            for (int row = 0; row < argumentCount; row++) {
                if (columns[row].length > 1) {
                    System.arraycopy(columns[row], first, arguments, LANES.at(row, 0), count);
                }
            }
            call.run(Lanes.first(count));
            for (int row = 0; row < resultCount; row++) {
                System.arraycopy(block, LANES.at(row, 0), results[row], first, count);
            }
        }
        return results;
    }

    private int countPoints(double[][] columns) {
        if (columns.length != argumentCount) {
            throw new IllegalArgumentException("Expected " + argumentCount + " columns, not " + columns.length);
        }
        int points = 1;
        for (double[] column : columns) {
            if (points == 1) {
                points = column.length;
            } else if (column.length != 1 && column.length != points) {
                throw new IllegalArgumentException(
                        "Expected columns of 1 or " + points + " values, not " + column.length);
            }
        }
        return points;
    }
}
