package dev.costate.controllers.internal;

import dev.costate.ode.SolveException;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.linear.SingularValueDecomposition;
import org.jspecify.annotations.Nullable;

/** Damped Gauss-Newton steps of least scaled length, so that there may be more conditions than unknowns, or fewer. */
public final class TrimSolver {
    private static final int MOST_STEPS = 100;
    private static final double SHORTEST_STEP = 1e-8;
    /** A condition counts as met when it is this small beside what a relative change of 1 in the unknowns does to it. */
    private static final double TOLERANCE = 1e-10;

    private final UnaryOperator<double[]> system;
    private final List<String> conditions;

    /** The system gives the conditions, and then their Jacobian column by column. */
    public TrimSolver(UnaryOperator<double[]> system, List<String> conditions) {
        this.system = system;
        this.conditions = conditions;
    }

    /** The nearby point at which the conditions are zero. */
    public double[] solve(double[] guess) {
        double[] x = guess;
        for (int steps = 0; ; steps++) {
            double[] values = system.apply(x);
            if (!Arrays.stream(values).allMatch(Double::isFinite)) {
                throw new SolveException("no trim was found: the conditions or their derivatives are not finite at "
                        + Arrays.toString(x));
            }
            double[] sizes =
                    Arrays.stream(x).map(value -> Math.max(Math.abs(value), 1)).toArray();
            double[] scales = new double[conditions.size()];
            RealMatrix jacobian = scaledJacobian(values, sizes, scales);
            RealVector residual = scaled(values, scales);
            boolean isExact = residual.getLInfNorm() < 1e-15;
            if (isExact || steps == MOST_STEPS) {
                return accepted(x, values, residual);
            }
            RealVector correction = new SingularValueDecomposition(jacobian)
                    .getSolver()
                    .solve(residual)
                    .ebeMultiply(MatrixUtils.createRealVector(sizes));
            double[] next = backtrack(x, correction, residual.getNorm(), scales);
            if (next == null) {
                return accepted(x, values, residual);
            }
            x = next;
        }
    }

    /** The Jacobian for relative changes of the unknowns, with each row divided by a scale that is written to scales. */
    private static RealMatrix scaledJacobian(double[] values, double[] sizes, double[] scales) {
        int rows = scales.length;
        RealMatrix jacobian = MatrixUtils.createRealMatrix(rows, sizes.length);
        for (int row = 0; row < rows; row++) {
            RealVector slopes = MatrixUtils.createRealVector(sizes.length);
            for (int column = 0; column < sizes.length; column++) {
                slopes.setEntry(column, values[(column + 1) * rows + row] * sizes[column]);
            }
            double leastScale = values[row] == 0 ? 1e-300 : TOLERANCE * Math.abs(values[row]);
            scales[row] = Math.max(slopes.getL1Norm(), leastScale);
            jacobian.setRowVector(row, slopes.mapDivide(scales[row]));
        }
        return jacobian;
    }

    /** The last point, if it meets the conditions. */
    private double[] accepted(double[] x, double[] values, RealVector residual) {
        if (residual.getLInfNorm() <= TOLERANCE) {
            return x;
        }
        int worst = residual.map(Math::abs).getMaxIndex();
        throw new SolveException("no trim was found: " + conditions.get(worst) + " stays at " + values[worst]
                + ". Free more unknowns, or start nearer");
    }

    /** Halves the step until it meets Armijo's condition. It gives null if none does. */
    private double @Nullable [] backtrack(double[] x, RealVector correction, double norm, double[] scales) {
        for (double share = 1; share >= SHORTEST_STEP; share /= 2) {
            double[] trial = MatrixUtils.createRealVector(x)
                    .subtract(correction.mapMultiply(share))
                    .toArray();
            if (scaled(system.apply(trial), scales).getNorm() < (1 - 1e-4 * share) * norm) {
                return trial;
            }
        }
        return null;
    }

    private static RealVector scaled(double[] values, double[] scales) {
        return MatrixUtils.createRealVector(IntStream.range(0, scales.length)
                .mapToDouble(row -> values[row] / scales[row])
                .toArray());
    }
}
