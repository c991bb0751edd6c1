package dev.costate.controllers;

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
final class Newton {
    private static final int MOST_STEPS = 100;
    private static final double SHORTEST_STEP = 1e-8;
    /** A condition counts as met when it is this small beside what a relative change of 1 in the unknowns does to it. */
    private static final double TOLERANCE = 1e-10;

    private final UnaryOperator<double[]> system;
    private final List<String> conditions;

    /** The system gives the conditions, and then their Jacobian column by column. */
    Newton(UnaryOperator<double[]> system, List<String> conditions) {
        this.system = system;
        this.conditions = conditions;
    }

    double[] solve(double[] guess) {
        double[] x = guess;
        int rows = conditions.size();
        for (int steps = 0; ; steps++) {
            double[] values = system.apply(x);
            double[] sizes =
                    Arrays.stream(x).map(value -> Math.max(Math.abs(value), 1)).toArray();
            if (!Arrays.stream(values).allMatch(Double::isFinite)) {
                throw new SolveException("no trim was found: the conditions or their derivatives are not finite at "
                        + Arrays.toString(x));
            }
            RealMatrix jacobian = MatrixUtils.createRealMatrix(rows, x.length);
            double[] scales = new double[rows];
            for (int row = 0; row < rows; row++) {
                int condition = row;
                RealVector slopes = MatrixUtils.createRealVector(IntStream.range(0, sizes.length)
                        .mapToDouble(j -> values[(j + 1) * rows + condition] * sizes[j])
                        .toArray());
                scales[row] =
                        Math.max(slopes.getL1Norm(), values[row] == 0 ? 1e-300 : TOLERANCE * Math.abs(values[row]));
                jacobian.setRowVector(row, slopes.mapDivide(scales[row]));
            }
            RealVector residual = scaled(values, scales);
            double[] next = steps == MOST_STEPS || residual.getLInfNorm() < 1e-15
                    ? null
                    : descend(
                            x,
                            new SingularValueDecomposition(jacobian)
                                    .getSolver()
                                    .solve(residual)
                                    .ebeMultiply(MatrixUtils.createRealVector(sizes)),
                            residual.getNorm(),
                            scales);
            if (next == null && residual.getLInfNorm() <= TOLERANCE) {
                return x;
            }
            if (next == null) {
                int worst = residual.map(Math::abs).getMaxIndex();
                throw new SolveException("no trim was found: " + conditions.get(worst) + " stays at " + values[worst]
                        + ". Free more unknowns, or start nearer");
            }
            x = next;
        }
    }

    private double @Nullable [] descend(double[] x, RealVector correction, double norm, double[] scales) {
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
