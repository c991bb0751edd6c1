package dev.costate.ode.internal.step;

import dev.costate.autodiff.internal.kernel.Lanes;
import org.jspecify.annotations.Nullable;

/**
 * Guesses a first step from the sizes of the state and its first two derivatives (Hairer, Norsett and Wanner, Solving
 * Ordinary Differential Equations I, section II.4). Its probe never leaves the span.
 */
final class FirstStep {
    private final RungeKutta method;
    private final Lanes lanes;
    private final int size;
    private final int order;

    FirstStep(RungeKutta method, StepKernels kernels) {
        this.method = method;
        lanes = kernels.lanes;
        size = kernels.size;
        order = kernels.tableau.errorOrder();
    }

    void choose(Progress[] progress, int active) {
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            double state = norm(method.state, null, lane);
            double rate = norm(method.rates[0], null, lane);
            double probe = 0.01 * state / rate;
            progress[lane].propose(
                    state > 1e-5 && rate > 1e-5 && Double.isFinite(probe)
                            ? probe
                            : 1e-6 * Math.abs(progress[lane].stop() - progress[lane].time()));
            method.setClock(lane, progress[lane].time(), progress[lane].reach(progress[lane].proposal()));
        }
        method.evaluateEulerStep(active);
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            double probe = Math.abs(method.clock[lanes.at(StepKernels.SIZE, lane)]);
            double bend = norm(method.rates[1], method.rates[0], lane) / probe;
            double fastest = Math.max(norm(method.rates[0], null, lane), bend);
            progress[lane].propose(
                    Double.isFinite(fastest) ? Math.min(100 * probe, Math.pow(0.01 / fastest, 1.0 / order)) : probe);
        }
    }

    /** The root mean square of a - b, in units of the allowed error. */
    private double norm(double[] a, double @Nullable [] b, int lane) {
        double sum = 0;
        for (int row = 0; row < size; row++) {
            int at = lanes.at(row, lane);
            double ratio = (a[at] - (b == null ? 0 : b[at])) / method.allowance(row, lane);
            sum += ratio * ratio;
        }
        return Math.sqrt(sum / size);
    }
}
