package dev.costate.ode.internal.step;

import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.Lanes;
import java.io.Serializable;
import java.util.Arrays;

/**
 * Turns rates into the slopes of a Rosenbrock method, by solving (I / gamma - h J) s_i = f_i + h d_i df/dt + sum of C_ij
 * s_j in each lane. Integrals and states without a rate stay out of the matrix, since no rate responds to their slopes.
 */
final class LinearStages {
    /** The d_i, of which the first is gamma, and the C_ij. */
    @SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
    record Coefficients(double[] time, double[][] feedback) implements Serializable {}

    private final Coefficients coefficients;
    private final JacobianKernel jacobian;
    private final Lanes lanes;
    private final double gamma;
    private final double[] clock;
    private final double[] entries;
    private final Call call;
    private final LuFactors[] matrices;

    /** For each row its index among the unknowns, or -1. */
    private final int[] unknownOf;

    private final double[] side;
    private final double[] unknowns;

    LinearStages(
            Coefficients coefficients,
            JacobianKernel jacobian,
            Scheme scheme,
            Surroundings surroundings,
            double[] clock,
            double[] state) {
        this.coefficients = coefficients;
        this.jacobian = jacobian;
        this.clock = clock;
        lanes = scheme.steps.lanes;
        gamma = coefficients.time()[0];
        entries = lanes.allocate(jacobian.rows.length);
        call = jacobian.kernel.bind(
                surroundings.shared, surroundings.fixed, surroundings.driving, clock, state, entries);
        unknowns = new double[jacobian.unknowns.length];
        matrices = new LuFactors[lanes.count()];
        Arrays.setAll(matrices, lane -> new LuFactors(unknowns.length));
        side = new double[scheme.steps.size];
        unknownOf = new int[side.length];
        Arrays.fill(unknownOf, -1);
        for (int i = 0; i < unknowns.length; i++) {
            unknownOf[jacobian.unknowns[i]] = i;
        }
    }

    void prepare(int active) {
        call.prepare(active);
    }

    /** Takes the Jacobian at the start of the step. An entry that is not finite counts as zero, which the error estimate then judges. */
    void factor(int active) {
        call.run(active);
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            double step = clock[lanes.at(StepKernels.SIZE, lane)];
            double[][] matrix = matrices[lane].rows;
            for (int i = 0; i < matrix.length; i++) {
                Arrays.fill(matrix[i], 0);
                matrix[i][i] = 1 / gamma;
            }
            for (int entry = 0; entry < jacobian.rows.length; entry++) {
                int at = lanes.at(entry, lane);
                entries[at] = Double.isFinite(entries[at]) ? step * entries[at] : 0;
                if (jacobian.columns[entry] != JacobianKernel.TIME && unknownOf[jacobian.rows[entry]] >= 0) {
                    matrix[unknownOf[jacobian.rows[entry]]][jacobian.columns[entry]] -= entries[at];
                }
            }
            matrices[lane].factor();
        }
    }

    void solve(int stage, double[] rates, double[][] slopes, int active) {
        double[] feedback = coefficients.feedback()[stage];
        double timeWeight = stage < coefficients.time().length ? coefficients.time()[stage] : 0;
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            for (int row = 0; row < side.length; row++) {
                double sum = rates[lanes.at(row, lane)];
                for (int earlier = 0; earlier < feedback.length; earlier++) {
                    sum += feedback[earlier] * slopes[earlier][lanes.at(row, lane)];
                }
                side[row] = sum;
            }
            int entry = 0;
            for (; entry < jacobian.rows.length && jacobian.columns[entry] == JacobianKernel.TIME; entry++) {
                side[jacobian.rows[entry]] += timeWeight * entries[lanes.at(entry, lane)];
            }
            for (int i = 0; i < unknowns.length; i++) {
                unknowns[i] = side[jacobian.unknowns[i]];
            }
            matrices[lane].solve(unknowns);
            for (; entry < jacobian.rows.length && unknowns.length < side.length; entry++) {
                side[jacobian.rows[entry]] += entries[lanes.at(entry, lane)] * unknowns[jacobian.columns[entry]];
            }
            for (int row = 0; row < side.length; row++) {
                slopes[stage][lanes.at(row, lane)] = unknownOf[row] >= 0 ? unknowns[unknownOf[row]] : gamma * side[row];
            }
        }
    }
}
