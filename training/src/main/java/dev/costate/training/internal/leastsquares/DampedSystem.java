package dev.costate.training.internal.leastsquares;

import dev.costate.training.internal.optimise.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.exception.MathIllegalArgumentException;
import org.hipparchus.linear.CholeskyDecomposition;
import org.hipparchus.linear.DecompositionSolver;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/** The factored equations of a Levenberg-Marquardt step for one damping. The step moves only the free unknowns, and runs along any active constraints. */
final class DampedSystem {
    /** Rounding can make the curvature slightly indefinite, which this share of its diagonal makes up for. */
    private static final double LEAST_RIDGE = 1e-15;

    private final int[] free;
    private final double[] scales;
    /** An orthonormal basis of the constraints' normals, in the scaled free unknowns. */
    private final List<double[]> normals = new ArrayList<>();

    private final DecompositionSolver factors;

    /** The damping is added to the curvature of the unknowns times their scales. An active constraint is given by its normal. */
    DampedSystem(double[][] hessian, int[] free, double[] scales, List<double[]> activeNormals, double damping) {
        this.free = free;
        this.scales = scales;
        for (double[] activeNormal : activeNormals) {
            double[] whole = scaled(activeNormal);
            double[] rest = projectOnNullSpace(whole);
            if (Vectors.norm(rest) > 1e-6 * Vectors.norm(whole)) {
                normals.add(Vectors.times(1 / Vectors.norm(rest), rest));
            }
        }
        double[][] rows = IntStream.of(free)
                .mapToObj(i -> Vectors.times(1 / scales[i], scaled(hessian[i])))
                .toArray(double[][]::new);
        factors = factored(restricted(MatrixUtils.createRealMatrix(rows)), damping);
    }

    /** The step that minimises the damped model with this gradient. */
    double[] step(double[] gradient) {
        double[] solution =
                projectOnNullSpace(factors.solve(MatrixUtils.createRealVector(projectOnNullSpace(scaled(gradient))))
                        .toArray());
        double[] step = new double[scales.length];
        for (int a = 0; a < free.length; a++) {
            step[free[a]] = -solution[a] / scales[free[a]];
        }
        return step;
    }

    private double[] scaled(double[] gradient) {
        return IntStream.of(free).mapToDouble(i -> gradient[i] / scales[i]).toArray();
    }

    private double[] projectOnNullSpace(double[] vector) {
        double[] rest = vector.clone();
        for (double[] normal : normals) {
            Vectors.addTo(rest, -Vectors.dot(normal, rest), normal);
        }
        return rest;
    }

    /** Across each constraint the matrix is given a curvature of 1, which only keeps it regular. */
    private RealMatrix restricted(RealMatrix matrix) {
        if (normals.isEmpty()) {
            return matrix;
        }
        RealMatrix basis = MatrixUtils.createRealMatrix(normals.toArray(double[][]::new));
        RealMatrix across = basis.transposeMultiply(basis);
        RealMatrix along = MatrixUtils.createRealIdentityMatrix(free.length).subtract(across);
        return along.multiply(matrix).multiply(along).add(across);
    }

    private static DecompositionSolver factored(RealMatrix matrix, double damping) {
        RealMatrix symmetric = matrix.add(matrix.transpose()).scalarMultiply(0.5);
        for (double ridge = LEAST_RIDGE; ridge < 1e3; ridge *= 100) {
            RealMatrix damped = symmetric.copy();
            for (int a = 0; a < damped.getRowDimension(); a++) {
                damped.addToEntry(a, a, damping + ridge * Math.abs(symmetric.getEntry(a, a)) + Double.MIN_NORMAL);
            }
            try {
                return new CholeskyDecomposition(damped, 0, 0).getSolver();
            } catch (MathIllegalArgumentException indefinite) {
                // The next pass adds more to the diagonal.
            }
        }
        // Nothing but rounding is left of the curvature, so the step is one of steepest descent.
        return new CholeskyDecomposition(
                        MatrixUtils.createRealIdentityMatrix(matrix.getRowDimension())
                                .scalarMultiply(1 + damping),
                        0,
                        0)
                .getSolver();
    }
}
