package dev.costate.ode.internal.step;

import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.program.Lanes;

/**
 * Guesses a first step from the sizes of the state and its first two derivatives (Hairer, Norsett and Wanner, Solving
 * Ordinary Differential Equations I, section II.4). Its probe never leaves the span.
 */
final class FirstStep {
    private final StepWorkspace workspace;
    private final Lanes lanes;
    private final int errorOrder;
    private final double[] probeTime;
    private final Call ratesAtProbe;

    FirstStep(StepWorkspace workspace, int errorOrder) {
        this.workspace = workspace;
        this.errorOrder = errorOrder;
        lanes = workspace.lanes;
        probeTime = lanes.allocate(1);
        ratesAtProbe = workspace.bindRates(probeTime, workspace.next, workspace.nextRates, workspace.nextByproducts);
    }

    /** Proposes a step to each of these lanes. The workspace holds their rates at the start. */
    void choose(Progress[] progress, int active) {
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            progress[lane].propose(probeSize(progress[lane], lane));
            takeEulerStep(lane, progress[lane].time(), progress[lane].reach(progress[lane].proposal()));
        }
        ratesAtProbe.run(active);
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            progress[lane].propose(stepSize(lane));
        }
    }

    /** A step in which the state changes by about 1%. */
    private double probeSize(Progress progress, int lane) {
        double state = norm(workspace.state, lane);
        double rate = norm(workspace.rates, lane);
        double probe = 0.01 * state / rate;
        if (state > 1e-5 && rate > 1e-5 && Double.isFinite(probe)) {
            return probe;
        }
        return 1e-6 * Math.abs(progress.stop() - progress.time());
    }

    private void takeEulerStep(int lane, double start, double end) {
        workspace.setClock(lane, start, end);
        probeTime[lanes.at(0, lane)] = end;
        for (int row = 0; row < workspace.size; row++) {
            int at = lanes.at(row, lane);
            workspace.next[at] = workspace.state[at] + workspace.stepSize(lane) * workspace.rates[at];
        }
    }

    /** The step that the change of the rates over the probe allows. It overwrites the rates at the probe with that change. */
    private double stepSize(int lane) {
        for (int row = 0; row < workspace.size; row++) {
            workspace.nextRates[lanes.at(row, lane)] -= workspace.rates[lanes.at(row, lane)];
        }
        double probe = Math.abs(workspace.stepSize(lane));
        double secondDerivative = norm(workspace.nextRates, lane) / probe;
        double fastest = Math.max(norm(workspace.rates, lane), secondDerivative);
        if (!Double.isFinite(fastest)) {
            return probe;
        }
        return Math.min(100 * probe, Math.pow(0.01 / fastest, 1.0 / errorOrder));
    }

    /** The root mean square of a lane's rows, in units of the allowed error. */
    private double norm(double[] rows, int lane) {
        double sum = 0;
        for (int row = 0; row < workspace.size; row++) {
            double ratio = rows[lanes.at(row, lane)] / workspace.allowedError(row, lane);
            sum += ratio * ratio;
        }
        return Math.sqrt(sum / workspace.size);
    }
}
