package dev.costate.ode.internal.hybrid.locate;

import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.step.Ports;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One thread's workspace for bounding a group of root functions over windows of the steps just taken. */
final class StepBounds {
    final int[] functions;

    private final BoundKernels kernels;
    private final Lanes lanes;
    private final double[] parameters;
    private final double[] magnitudes;
    private final boolean readsLayers;
    private final Bindings inputs;
    private final double[] start;
    private final double[] length;

    /** By quantity. A call is bound and prepared only when it is needed, since most steps need only the values. */
    private final @Nullable Call[] calls;

    private final double[][] results;
    private final boolean[] prepared;

    /** The lanes that hold runs. */
    private int started;

    /** The bindings give the constants of the runs, among them these parameters, and the record of the step. */
    StepBounds(BoundKernels kernels, Lanes lanes, Bindings step, double[] parameters) {
        this.kernels = kernels;
        this.lanes = lanes;
        this.parameters = parameters;
        functions = kernels.functions;
        readsLayers = kernels.readsLayers();
        magnitudes = new double[parameters.length];
        start = lanes.allocate(1);
        length = lanes.allocate(1);
        inputs = step.with(Ports.TIME, start)
                .with(BoundKernels.WINDOW_LENGTH, length)
                .with(BoundKernels.MAGNITUDES, magnitudes);
        int quantities = BoundKernels.Quantity.values().length;
        calls = new Call[quantities];
        prepared = new boolean[quantities];
        results = new double[quantities][];
        Arrays.setAll(results, quantity -> lanes.allocate(2 * functions.length));
    }

    /** Takes note of new parameters and scenarios. */
    void prepare(int active) {
        started = active;
        Arrays.fill(prepared, false);
        if (readsLayers) {
            for (int i = 0; i < magnitudes.length; i++) {
                magnitudes[i] = Math.abs(parameters[i]);
            }
        }
    }

    void setWindow(int lane, double from, double to) {
        start[lanes.at(0, lane)] = from;
        length[lanes.at(0, lane)] = to - from;
    }

    /** Bounds a quantity over the windows of these lanes. */
    void compute(BoundKernels.Quantity quantity, int active) {
        if (active == 0) {
            return;
        }
        int index = quantity.index;
        Call call = calls[index];
        if (call == null) {
            call = kernels.kernel(quantity).bind(inputs.with(Ports.RESULTS, results[index]));
            calls[index] = call;
        }
        if (!prepared[index]) {
            call.prepare(started);
            prepared[index] = true;
        }
        call.run(active);
    }

    /** The lower bound that was last computed. The member is an index into {@link #functions}. */
    double lower(BoundKernels.Quantity quantity, int member, int lane) {
        return results[quantity.index][lanes.at(2 * member, lane)];
    }

    double upper(BoundKernels.Quantity quantity, int member, int lane) {
        return results[quantity.index][lanes.at(2 * member + 1, lane)];
    }
}
