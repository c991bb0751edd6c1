package dev.costate.training.internal.fit;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.hipparchus.exception.MathIllegalArgumentException;
import org.hipparchus.linear.CholeskyDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.jspecify.annotations.Nullable;

/**
 * One start's Levenberg-Marquardt search, within bounds. It only proposes points, so that many starts can be evaluated
 * together. The scaling is More's (Numerical Analysis, Dundee 1977), and the damping Nielsen's (IMM-REP-1999-05).
 */
final class Descent {
    private static final double LEAST_DAMPING = 1e-15;
    private static final double GREATEST_DAMPING = 1e20;

    Quadratic at;
    int iterations;
    boolean converged;

    private final Unknowns unknowns;
    /** The share of the cost that the solver's error may hide. */
    private final double noise;

    private final double[] scales;
    private double damping;
    private double growth = 2;
    private double expectedGain;

    Descent(Unknowns unknowns, Quadratic start, double damping, double noise) {
        this.unknowns = unknowns;
        this.damping = damping;
        this.noise = noise;
        at = start;
        scales = new double[start.x.length];
    }

    /** The next point to evaluate, or null if the search is over. */
    double @Nullable [] propose() {
        if (at.failure != null || converged) {
            return null;
        }
        Arrays.setAll(scales, i -> Math.max(scales[i], Math.sqrt(at.curvature[i][i])));
        for (; damping < GREATEST_DAMPING; damping *= 10) {
            double[] step = boundedStep();
            expectedGain = step == null ? -1 : at.gain(step);
            if (step != null && expectedGain >= 0) {
                double[] next = IntStream.range(0, step.length)
                        .mapToDouble(i -> clipped(i, step[i]))
                        .toArray();
                converged = expectedGain <= 1e-17 * at.cost
                        || IntStream.range(0, step.length)
                                .allMatch(i -> Math.abs(step[i]) <= 1e-13 * Math.abs(at.x[i]));
                return converged ? null : next;
            }
        }
        converged = true;
        return null;
    }

    void judge(Quadratic trial) {
        iterations++;
        double gain = trial.failure == null ? at.cost - trial.cost : Double.NEGATIVE_INFINITY;
        // Within the solver's error the cost cannot tell two points apart, but the slope still can.
        boolean hidden = Math.max(Math.abs(gain), expectedGain) <= noise * at.cost;
        if (hidden ? steepness(trial) < steepness(at) : gain > 0) {
            damping = Math.max(
                    LEAST_DAMPING,
                    damping * (hidden ? 0.1 : Math.max(0.1, 1 - Math.pow(2 * gain / expectedGain - 1, 3))));
            growth = 2;
            at = trial;
        } else {
            damping *= growth;
            growth *= 2;
        }
    }

    private double steepness(Quadratic point) {
        return IntStream.range(0, scales.length)
                .filter(i -> !isHeld(point, i))
                .mapToDouble(i -> Math.pow(point.slope[i] / scales[i], 2))
                .sum();
    }

    private boolean isHeld(Quadratic point, int i) {
        return scales[i] == 0
                || (point.x[i] <= unknowns.lower(i) && point.slope[i] >= 0)
                || (point.x[i] >= unknowns.upper(i) && point.slope[i] <= 0);
    }

    private double clipped(int i, double step) {
        return step <= unknowns.lower(i) - at.x[i]
                ? unknowns.lower(i)
                : step >= unknowns.upper(i) - at.x[i] ? unknowns.upper(i) : at.x[i] + step;
    }

    /** An unknown that would pass its bound stops there, and the rest are solved for again. Null if the damping is too weak to solve. */
    private double @Nullable [] boundedStep() {
        double[] step = new double[scales.length];
        int[] free = IntStream.range(0, step.length).filter(i -> !isHeld(at, i)).toArray();
        while (free.length > 0) {
            if (!solve(free, step)) {
                return null;
            }
            int[] inside = Arrays.stream(free)
                    .filter(i -> clipped(i, step[i]) == at.x[i] + step[i])
                    .toArray();
            if (inside.length == free.length) {
                break;
            }
            Arrays.stream(free)
                    .forEach(i ->
                            step[i] = clipped(i, step[i]) == at.x[i] + step[i] ? 0 : clipped(i, step[i]) - at.x[i]);
            free = inside;
        }
        return step;
    }

    private boolean solve(int[] free, double[] step) {
        RealMatrix matrix = MatrixUtils.createRealMatrix(free.length, free.length);
        double[] side = new double[free.length];
        for (int a = 0; a < free.length; a++) {
            int i = free[a];
            for (int b = 0; b <= a; b++) {
                double entry = at.curvature[i][free[b]] / scales[i] / scales[free[b]] + (a == b ? damping : 0);
                matrix.setEntry(a, b, entry);
                matrix.setEntry(b, a, entry);
            }
            side[a] = -(at.slope[i]
                            + IntStream.range(0, step.length)
                                    .mapToDouble(j -> at.curvature[i][j] * step[j])
                                    .sum())
                    / scales[i];
        }
        try {
            RealVector solution =
                    new CholeskyDecomposition(matrix, 0, 0).getSolver().solve(MatrixUtils.createRealVector(side));
            IntStream.range(0, free.length).forEach(a -> step[free[a]] = solution.getEntry(a) / scales[free[a]]);
            return true;
        } catch (MathIllegalArgumentException indefinite) {
            return false;
        }
    }
}
