package dev.costate.controllers;

import dev.costate.autodiff.Mat;
import dev.costate.autodiff.Vec;
import dev.costate.ode.ModelException;
import dev.costate.ode.SolveException;
import java.util.Arrays;
import org.hipparchus.exception.MathIllegalArgumentException;
import org.hipparchus.linear.EigenDecompositionSymmetric;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.QRDecomposition;
import org.hipparchus.linear.RealMatrix;

/** The linear-quadratic regulator u = -K x, which minimises the integral of x'Qx + u'Ru. Choose it as a baseline for a trained policy. */
public final class Lqr {
    private static final int MOST_ITERATIONS = 100;

    private final RealMatrix gain;
    private final RealMatrix costToGo;

    private Lqr(RealMatrix gain, RealMatrix costToGo) {
        this.gain = gain;
        this.costToGo = costToGo;
    }

    /**
     * For dx/dt = A x + B u. Q is symmetric, and R symmetric and positive definite.
     *
     * @throws SolveException if no gain stabilises the system at a finite cost
     */
    public static Lqr of(double[][] a, double[][] b, double[][] q, double[][] r) {
        int n = a.length;
        int inputs = r.length;
        RealMatrix stateMatrix = matrix("A", a, n, n);
        RealMatrix inputMatrix = matrix("B", b, n, inputs);
        RealMatrix stateWeights = matrix("Q", q, n, n);
        RealMatrix inputWeights = matrix("R", r, inputs, inputs);
        if (!MatrixUtils.isSymmetric(stateWeights, 1e-12) || !isSymmetricPositiveDefinite(inputWeights)) {
            throw new ModelException("Q must be symmetric, and R symmetric and positive definite");
        }
        // The gain is inverse(R) B' P, and the Riccati equation has the term P B inverse(R) B' P.
        RealMatrix gainFactor = new LUDecomposition(inputWeights, 0).getSolver().solve(inputMatrix.transpose());
        RealMatrix quadraticTerm = inputMatrix.multiply(gainFactor);
        try {
            RealMatrix p = riccati(stateMatrix, quadraticTerm, stateWeights);
            // Every eigenvalue of a stable matrix has the sign -1.
            if (sign(stateMatrix.subtract(quadraticTerm.multiply(p))).getTrace() < 1 - n) {
                return new Lqr(gainFactor.multiply(p), p);
            }
            throw unsolvable();
        } catch (MathIllegalArgumentException singular) {
            SolveException failure = unsolvable();
            failure.initCause(singular);
            throw failure;
        }
    }

    /** K, with a row for each input. */
    public double[][] gain() {
        return gain.getData();
    }

    /** P, the solution of the Riccati equation: the least cost from a state x is x'Px. */
    public double[][] costToGo() {
        return costToGo.getData();
    }

    /** The law -K x, for the states' distances from the point of linearisation. */
    public Vec control(Vec deviation) {
        return Mat.constants(gain()).times(deviation).times(-1);
    }

    /** From the sign of the Hamiltonian matrix (Roberts, Int. J. Control 32, 1980), which unlike its eigenvectors exists at repeated poles. */
    private static RealMatrix riccati(RealMatrix stateMatrix, RealMatrix quadraticTerm, RealMatrix stateWeights) {
        int n = stateMatrix.getRowDimension();
        RealMatrix hamiltonian = MatrixUtils.createRealMatrix(2 * n, 2 * n);
        hamiltonian.setSubMatrix(stateMatrix.getData(), 0, 0);
        hamiltonian.setSubMatrix(quadraticTerm.scalarMultiply(-1).getData(), 0, n);
        hamiltonian.setSubMatrix(stateWeights.scalarMultiply(-1).getData(), n, 0);
        hamiltonian.setSubMatrix(stateMatrix.transpose().scalarMultiply(-1).getData(), n, n);
        RealMatrix projector = sign(hamiltonian).add(MatrixUtils.createRealIdentityMatrix(2 * n));
        RealMatrix p = new QRDecomposition(projector.getSubMatrix(0, 2 * n - 1, n, 2 * n - 1))
                .getSolver()
                .solve(projector.getSubMatrix(0, 2 * n - 1, 0, n - 1).scalarMultiply(-1));
        return p.add(p.transpose()).scalarMultiply(0.5);
    }

    private static boolean isSymmetricPositiveDefinite(RealMatrix matrix) {
        return MatrixUtils.isSymmetric(matrix, 1e-12)
                && Arrays.stream(new EigenDecompositionSymmetric(matrix, 1e-12, true).getEigenvalues())
                        .noneMatch(value -> value <= 0);
    }

    /** The matrix sign function, by Newton's iteration with scaling by norms. */
    private static RealMatrix sign(RealMatrix matrix) {
        RealMatrix z = matrix;
        for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
            RealMatrix inverse =
                    new LUDecomposition(z, Double.MIN_NORMAL).getSolver().getInverse();
            double scale = Math.sqrt(inverse.getFrobeniusNorm() / z.getFrobeniusNorm());
            RealMatrix next = z.scalarMultiply(scale / 2).add(inverse.scalarMultiply(0.5 / scale));
            if (next.subtract(z).getFrobeniusNorm() <= 1e-10 * next.getFrobeniusNorm()) {
                return next;
            }
            z = next;
        }
        throw unsolvable();
    }

    private static SolveException unsolvable() {
        return new SolveException(
                "no regulator stabilises this system: the inputs cannot reach a mode that is not stable, or Q does not see an undamped one");
    }

    private static RealMatrix matrix(String name, double[][] values, int rows, int columns) {
        boolean hasShape = values.length == rows && Arrays.stream(values).allMatch(row -> row.length == columns);
        boolean isFinite = Arrays.stream(values).flatMapToDouble(Arrays::stream).allMatch(Double::isFinite);
        if (rows == 0 || columns == 0 || !hasShape || !isFinite) {
            throw new ModelException(name + " must be a " + rows + " x " + columns
                    + " matrix of finite numbers, with at least one state and one input");
        }
        return MatrixUtils.createRealMatrix(values);
    }
}
