package dev.costate.ode.internal.hybrid.event;

import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.hybrid.system.RootFunction;
import dev.costate.ode.internal.hybrid.time.Simultaneity;
import dev.costate.ode.internal.step.Integrator;
import dev.costate.ode.internal.step.Ports;
import dev.costate.ode.internal.step.Progress;
import dev.costate.ode.internal.step.Snapshot;

/**
 * The region that each root function of each lane is in, and the functions' values and slopes at an instant. Regions
 * change only through {@link #assign}, which keeps the modes in the integrator's state in agreement with them.
 */
final class ActiveRegions {
    final RootFunction[] functions;

    /** By lane and root function. */
    final double[][] byLane;

    private final Lanes lanes;
    private final Integrator integrator;
    private final double[] times;
    private final Call evaluation;
    private final double[] results;

    /** The bindings give the inputs of the kernels, among them the times of the lanes' instants. */
    ActiveRegions(EventKernels kernels, Integrator integrator, Bindings atInstant, double[] times) {
        this.integrator = integrator;
        this.times = times;
        functions = kernels.system.rootFunctions.toArray(new RootFunction[0]);
        lanes = kernels.lanes;
        byLane = new double[lanes.count()][functions.length];
        results = lanes.allocate(2 * functions.length + 1);
        evaluation = kernels.rootFunctions.bind(atInstant.with(Ports.RESULTS, results));
    }

    void prepare(int active) {
        evaluation.prepare(active);
    }

    void exchange(Snapshot snapshot) {
        for (double[] ofLane : byLane) {
            snapshot.exchange(ofLane);
        }
    }

    double get(int lane, int function) {
        return byLane[lane][function];
    }

    double mode(int lane, int function) {
        return integrator.state()[modeIndex(lane, function)];
    }

    private int modeIndex(int lane, int function) {
        return lanes.at(functions[function].modeRow(), lane);
    }

    boolean isInactive(int lane, int function) {
        return byLane[lane][function] == RootFunction.INACTIVE;
    }

    /** Puts a root function in a region, and sets its mode to match. A switch that is made inactive keeps its mode. */
    void assign(int lane, int function, double region) {
        byLane[lane][function] = region;
        if (functions[function].isSlidingExit()) {
            integrator.state()[modeIndex(lane, function)] = region == RootFunction.INACTIVE ? 0 : 1;
        } else if (!functions[function].isEvent() && region != RootFunction.INACTIVE) {
            integrator.state()[modeIndex(lane, function)] =
                    Double.isFinite(region) ? region : RootFunction.UNDEFINED_MODE;
        }
    }

    /**
     * Evaluates the root functions at the lane's present state. Values, slopes and headings are those of the last call.
     */
    void evaluate(int lane) {
        evaluation.run(1 << lane);
    }

    double value(int lane, int function) {
        return results[lanes.at(function, lane)];
    }

    /** The derivative of a root function in time, along the solution. */
    double slope(int lane, int function) {
        return results[lanes.at(functions.length + function, lane)];
    }

    /** Whether the lane's run goes on from an earlier one, in which the events up to its start have happened. */
    boolean continuesEarlierRun(int lane) {
        return results[lanes.at(2 * functions.length, lane)] != 0;
    }

    /** 1 if a root function rises as the run goes on, -1 if it falls, and 0 if it rests or its slope is NaN. */
    double heading(int lane, int function) {
        double slope = slopeAlongRun(lane, function);
        if (slope > 0) {
            return 1;
        }
        return slope < 0 ? -1 : 0;
    }

    private double slopeAlongRun(int lane, int function) {
        return slope(lane, function) * integrator.progress(lane).direction();
    }

    /** The region that holds a root function's value. A switch on time that is on an edge takes the region ahead. */
    double regionOfValue(int lane, int function) {
        Progress progress = integrator.progress(lane);
        double ahead = functions[function].isTime()
                ? progress.direction() * Simultaneity.ofTicks(times[lanes.at(0, lane)], progress.start())
                : 0;
        return functions[function].partition().regionOf(value(lane, function) + ahead);
    }

    /** How far a root function moves in a time that is too short to tell from none. */
    double changeWithinInstant(int lane, int function) {
        double instant = Simultaneity.ofCrossings(
                times[lanes.at(0, lane)], integrator.progress(lane).start());
        return instant * Math.abs(slope(lane, function));
    }

    /** How fast a switch's root function would rise as the run goes on, were its mode that of another region. */
    double slopeIn(int lane, int function, double region) {
        double present = byLane[lane][function];
        assign(lane, function, region);
        evaluate(lane);
        double slope = slopeAlongRun(lane, function);
        assign(lane, function, present);
        evaluate(lane);
        return slope;
    }
}
