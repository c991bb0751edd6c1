package dev.costate.training.internal.leastsquares;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The Gauss-Newton model of a sum of residuals' costs about one point: cost + 2 gradient . d + d' hessian d. With the
 * Jacobian J and the residuals r, the gradient is J'r and the Hessian J'J, so both are half those of the cost.
 */
public final class GaussNewtonModel {
    /** A residual with the weight that a robust loss gives it. Its derivatives are zero but at these indices, of which -1 is passed over. */
    @SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
    private record JacobianRow(double residual, double weight, int[] indices, double[] derivatives) {
        double changeOver(double[] step) {
            double change = 0;
            for (int i = 0; i < indices.length; i++) {
                if (indices[i] >= 0) {
                    change += derivatives[i] * step[indices[i]];
                }
            }
            return change;
        }

        void addGradientTo(double[] sum, double factor) {
            for (int i = 0; i < indices.length; i++) {
                if (indices[i] >= 0) {
                    sum[indices[i]] += weight * factor * derivatives[i];
                }
            }
        }
    }

    public final double[] x;
    final double[] gradient;
    final double[][] hessian;
    public double cost;
    /** The squares of the observations' residuals. */
    public double squares;
    /** The squares of the observations' residuals, each times the weight that a robust loss gives it. */
    public double weightedSquares;
    /** Why the point has no model, or null. */
    public @Nullable String failure;

    private final List<JacobianRow> rows = new ArrayList<>();

    public GaussNewtonModel(double[] x) {
        this.x = x;
        gradient = new double[x.length];
        hessian = new double[x.length][x.length];
    }

    /** Adds a residual whose derivatives are zero but at these indices. An index of -1 is passed over. It keeps both arrays. */
    public void add(double residual, double itsCost, double weight, int[] indices, double[] derivatives) {
        var row = new JacobianRow(residual, weight, indices, derivatives);
        rows.add(row);
        cost += itsCost;
        row.addGradientTo(gradient, residual);
        for (int i = 0; i < indices.length; i++) {
            if (indices[i] >= 0) {
                row.addGradientTo(hessian[indices[i]], derivatives[i]);
            }
        }
    }

    /** Whether the cost or the diagonal of the Hessian has left the finite numbers. */
    public boolean overflows() {
        double trace =
                IntStream.range(0, x.length).mapToDouble(i -> hessian[i][i]).sum();
        return !Double.isFinite(cost + trace);
    }

    /** The residuals, in the order in which they were added. */
    public double[] residuals() {
        return rows.stream().mapToDouble(JacobianRow::residual).toArray();
    }

    /** How much the residuals change with one unknown: the norm of its column of the Jacobian. */
    public double columnNorm(int unknown) {
        return Math.sqrt(hessian[unknown][unknown]);
    }

    /** The reduction of the cost that the model predicts for a step. */
    double reduction(double[] step) {
        return reduction(step, this);
    }

    /** What a step from a nearby point would save, if the residuals there had the derivatives that they have here. */
    double reduction(double[] step, GaussNewtonModel from) {
        double reduction = 0;
        for (int i = 0; i < rows.size(); i++) {
            double change = rows.get(i).changeOver(step);
            reduction -= rows.get(i).weight() * change * (2 * from.rows.get(i).residual() + change);
        }
        return reduction;
    }

    /** The gradient that belongs to the part of the residuals at the end of a step that this model did not foresee. */
    double[] unpredictedGradient(double[] step, GaussNewtonModel reached) {
        double[] unpredicted = new double[x.length];
        for (int i = 0; i < rows.size(); i++) {
            JacobianRow row = rows.get(i);
            row.addGradientTo(unpredicted, reached.rows.get(i).residual() - row.residual() - row.changeOver(step));
        }
        return unpredicted;
    }
}
