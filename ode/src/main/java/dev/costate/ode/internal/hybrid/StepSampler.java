package dev.costate.ode.internal.hybrid;

import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.Lanes;

/** Evaluates the watches' arguments on the interpolants of the steps just taken. */
final class StepSampler {
    /** The fractions of a window at which it is sampled. They are uneven, so that no periodic guard can hide between them. */
    static final double[] NODES = {0, 0.1093, 0.2417, 0.3659, 0.5071, 0.6247, 0.7583, 0.8861, 1};

    private final Lanes lanes;
    private final int watches;
    private final double[][] times = new double[NODES.length + 1][];
    private final double[][] values = new double[NODES.length + 1][];

    /** One for each node of a whole step, and a last one for single times. */
    private final Call[] calls = new Call[NODES.length + 1];

    StepSampler(HybridKernels kernels, double[] parameters, double[] scenarioValues, double[] record) {
        lanes = kernels.lanes;
        watches = kernels.system.watches.size();
        for (int i = 0; i < calls.length; i++) {
            times[i] = lanes.allocate(1);
            values[i] = lanes.allocate(watches);
            double[][] ports = {parameters, scenarioValues, times[i], record, values[i]};
            calls[i] = i == 0 ? kernels.alongStep.bind(ports) : calls[0].rebind(ports);
        }
    }

    static double time(double from, double to, int node) {
        return node == NODES.length - 1 ? to : from + NODES[node] * (to - from);
    }

    void prepare(int active) {
        calls[0].prepare(active);
    }

    void setWindow(int lane, double from, double to) {
        for (int node = 0; node < NODES.length; node++) {
            times[node][lanes.at(0, lane)] = time(from, to, node);
        }
    }

    /** Samples the windows of many lanes at once. */
    void sampleWindows(int active) {
        for (int node = 0; node < NODES.length; node++) {
            calls[node].run(active);
        }
    }

    void readWindow(int lane, double[][] samples) {
        for (int node = 0; node < NODES.length; node++) {
            lanes.read(values[node], lane, samples[node], 0, watches);
        }
    }

    void sample(int lane, double time, double[] sample) {
        times[NODES.length][lanes.at(0, lane)] = time;
        calls[NODES.length].run(1 << lane);
        lanes.read(values[NODES.length], lane, sample, 0, watches);
    }
}
