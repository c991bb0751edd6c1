package dev.costate.ode.internal.hybrid.locate;

import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.step.Ports;

/** Evaluates the root functions on the interpolants of the steps just taken. */
final class StepSampler {
    private final Lanes lanes;
    private final int functions;
    private final double[] times;
    private final double[] values;
    private final Call call;

    /** The bindings give the constants of the runs and the record of the step. */
    StepSampler(LocatorKernels kernels, Bindings step) {
        lanes = kernels.lanes;
        functions = kernels.system.rootFunctions.size();
        times = lanes.allocate(1);
        values = lanes.allocate(functions);
        call = kernels.onInterpolant.bind(step.with(Ports.TIME, times).with(Ports.RESULTS, values));
    }

    void prepare(int active) {
        call.prepare(active);
    }

    void setTime(int lane, double time) {
        times[lanes.at(0, lane)] = time;
    }

    /** Samples many lanes at once, each at the time that was set for it. */
    void sample(int active) {
        call.run(active);
    }

    void read(int lane, double[] sample) {
        lanes.read(values, lane, sample, 0, functions);
    }

    /** Samples one lane. */
    void sample(int lane, double time, double[] sample) {
        setTime(lane, time);
        sample(1 << lane);
        read(lane, sample);
    }
}
