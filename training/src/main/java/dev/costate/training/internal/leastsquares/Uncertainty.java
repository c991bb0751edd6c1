package dev.costate.training.internal.leastsquares;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.linear.SingularValueDecomposition;

/** The covariance of a fit's leading unknowns, and which of them the data leave open. */
public final class Uncertainty {
    /** An unknown is open if this share of it lies along a direction in which the cost is flat. */
    private static final double OPEN_SHARE = 1e-4;

    /** Infinite for an open unknown. */
    public final double[] standardErrors;
    /** NaN for an open unknown. */
    public final double[][] correlations;
    /** The sum of the squared residuals, in which a robust loss gives outliers less weight. */
    public final double chiSquare;

    /** A direction counts as flat if its curvature, with every unknown scaled to a curvature of 1, is below the threshold. */
    public Uncertainty(GaussNewtonModel model, int count, double variance, double threshold) {
        chiSquare = model.weightedSquares;
        RealMatrix reduced = withoutTrailing(MatrixUtils.createRealMatrix(model.hessian), count);
        double[] scales = IntStream.range(0, count)
                .mapToDouble(i -> reduced.getEntry(i, i) > 0 ? 1 / Math.sqrt(reduced.getEntry(i, i)) : 0)
                .toArray();
        RealMatrix scaling = MatrixUtils.createRealDiagonalMatrix(scales);
        var directions =
                new SingularValueDecomposition(scaling.multiply(reduced).multiply(scaling));
        RealMatrix inverse = MatrixUtils.createRealMatrix(count, count);
        double[] open = new double[count];
        for (int k = 0; k < count; k++) {
            RealVector direction = directions.getV().getColumnVector(k);
            double singularValue = directions.getSingularValues()[k];
            if (singularValue > threshold) {
                inverse = inverse.add(direction.outerProduct(direction).scalarMultiply(1 / singularValue));
            } else {
                Arrays.setAll(open, i -> open[i] + direction.getEntry(i) * direction.getEntry(i));
            }
        }
        double[][] covariance = inverse.getData();
        standardErrors = new double[count];
        correlations = new double[count][count];
        for (int i = 0; i < count; i++) {
            boolean isOpen = open[i] > OPEN_SHARE;
            standardErrors[i] = isOpen ? Double.POSITIVE_INFINITY : scales[i] * Math.sqrt(variance * covariance[i][i]);
            for (int j = 0; j < count; j++) {
                boolean isEitherOpen = Math.max(open[i], open[j]) > OPEN_SHARE;
                correlations[i][j] = isEitherOpen ? Double.NaN : correlation(covariance, i, j);
            }
        }
    }

    private static double correlation(double[][] covariance, int i, int j) {
        return i == j ? 1 : covariance[i][j] / Math.sqrt(covariance[i][i] * covariance[j][j]);
    }

    /** The Schur complement, which lets the segments' states follow the leading unknowns. */
    private static RealMatrix withoutTrailing(RealMatrix matrix, int count) {
        int last = matrix.getRowDimension() - 1;
        if (last < count) {
            return matrix;
        }
        RealMatrix coupling = matrix.getSubMatrix(count, last, 0, count - 1);
        return matrix.getSubMatrix(0, count - 1, 0, count - 1)
                .subtract(coupling.transpose()
                        .multiply(new LUDecomposition(matrix.getSubMatrix(count, last, count, last), 0)
                                .getSolver()
                                .solve(coupling)));
    }
}
