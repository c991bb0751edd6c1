package dev.costate.ode.internal.step;

import dev.costate.autodiff.internal.kernel.Call;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Tells whether a lane's steps are held at the edge of the method's stability. It runs only to explain a failure. */
final class Stiffness {
    private static final int ITERATIONS = 24;

    /** Steps that are limited by accuracy stay below this share of the stability limit, even at loose tolerances. */
    private static final double NEAR_THE_EDGE = 0.7;

    private Stiffness() {}

    /** The fastest rate of change if it is what limits the step, or else 0. */
    static double limitingRate(StepWorkspace workspace, int lane, double step, double stabilityLimit) {
        if (stabilityLimit == Double.POSITIVE_INFINITY) {
            return 0;
        }
        double rate = spectralRadius(workspace, lane);
        return step * rate > NEAR_THE_EDGE * stabilityLimit ? rate : 0;
    }

    /**
     * Power iteration on differences of the rates. The first half of the iterations only finds the direction. The geometric mean
     * of the rest copes with a complex pair of eigenvalues.
     */
    private static double spectralRadius(StepWorkspace workspace, int lane) {
        int[] places = workspace
                .equations
                .continuousStates()
                .map(row -> workspace.lanes.at(row, lane))
                .toArray();
        double[] state =
                Arrays.stream(places).mapToDouble(at -> workspace.state[at]).toArray();
        double reach = 1e-7 * (1e-6 + length(state));
        double[] probe = workspace.state.clone();
        double[] rates = workspace.rates.clone();
        Call ratesAtProbe = workspace.bindRates(workspace.clock, probe, rates, workspace.byproducts.clone());

        double[] direction =
                new SplittableRandom(0).doubles(places.length, -1, 1).toArray();
        double logSum = 0;
        for (int iteration = 0; iteration < 2 * ITERATIONS; iteration++) {
            double scale = reach / length(direction);
            for (int i = 0; i < places.length; i++) {
                probe[places[i]] = state[i] + scale * direction[i];
            }
            ratesAtProbe.run(1 << lane);
            Arrays.setAll(direction, i -> rates[places[i]] - workspace.rates[places[i]]);
            if (!(length(direction) > 0)) {
                return 0;
            }
            if (iteration >= ITERATIONS) {
                logSum += Math.log(length(direction) / reach);
            }
        }
        return Math.exp(logSum / ITERATIONS);
    }

    private static double length(double[] vector) {
        return Math.sqrt(Arrays.stream(vector).map(x -> x * x).sum());
    }
}
