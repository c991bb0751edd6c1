package dev.costate.ode.internal.step;

import dev.costate.autodiff.internal.kernel.Lanes;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Tells whether a lane's steps are held at the edge of an explicit method's stability. It runs only to explain a failure. */
final class Stiffness {
    private static final int ITERATIONS = 24;

    /** Steps that are limited by accuracy stay below this share of the stability limit, even at loose tolerances. */
    private static final double NEAR_THE_EDGE = 0.7;

    private Stiffness() {}

    /** The fastest rate of change if it is what limits the step, or else 0. */
    static double limitingRate(Scheme scheme, RungeKutta method, int lane, double step) {
        if (scheme.algorithm.family != Algorithm.Family.EXPLICIT) {
            return 0;
        }
        double rate = spectralRadius(scheme, method, lane);
        return step * rate > NEAR_THE_EDGE * stabilityLimit(scheme.steps.tableau) ? rate : 0;
    }

    /** Power iteration on differences of the rates. The geometric mean copes with a complex pair of eigenvalues. */
    private static double spectralRadius(Scheme scheme, RungeKutta method, int lane) {
        Lanes lanes = scheme.steps.lanes;
        int[] rows = scheme.equations.movingStates().toArray();
        double[] direction = new SplittableRandom(0).doubles(rows.length, -1, 1).toArray();
        double reach = 1e-7
                * (1e-6
                        + length(Arrays.stream(rows)
                                .mapToDouble(row -> method.state[lanes.at(row, lane)])
                                .toArray()));
        double logSum = 0;
        for (int iteration = -ITERATIONS; iteration < ITERATIONS; iteration++) {
            double[] probe = method.state.clone();
            double scale = reach / length(direction);
            for (int i = 0; i < rows.length; i++) {
                probe[lanes.at(rows[i], lane)] += scale * direction[i];
            }
            double[] rates = method.ratesAtStart(probe, lane);
            Arrays.setAll(direction, i -> rates[lanes.at(rows[i], lane)] - method.rates[0][lanes.at(rows[i], lane)]);
            if (!(length(direction) > 0)) {
                return 0;
            }
            logSum += iteration < 0 ? 0 : Math.log(length(direction) / reach);
        }
        return Math.exp(logSum / ITERATIONS);
    }

    /** How far along the negative real axis a step of y' = y does not grow. */
    private static double stabilityLimit(Tableau tableau) {
        double[] values = new double[tableau.mainStages()];
        double limit = 0;
        while (Math.abs(values[tableau.last()]) <= 1) {
            limit += 0.05;
            for (int stage = 0; stage < values.length; stage++) {
                values[stage] = 1;
                for (int earlier = 0; earlier < stage; earlier++) {
                    values[stage] -= limit * tableau.stages().get(stage).slope(earlier) * values[earlier];
                }
            }
        }
        return limit;
    }

    private static double length(double[] vector) {
        return Math.sqrt(Arrays.stream(vector).map(x -> x * x).sum());
    }
}
