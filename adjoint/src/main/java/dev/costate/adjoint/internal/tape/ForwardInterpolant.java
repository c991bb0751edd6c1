package dev.costate.adjoint.internal.tape;

import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.step.Trajectory;

/** The dense output of a forward pass. It keeps each lane supplied with the step that covers its backward pass's time. */
public final class ForwardInterpolant {
    private final Lanes lanes;
    private final Trajectory[] trajectories;
    private final double[] coefficients;

    // By lane, the step that is loaded, and the least and greatest times that it covers.
    private final int[] loadedStep;
    private final double[] loadedFrom;
    private final double[] loadedTo;

    // By lane, the first and last steps of the smooth arc that it is in.
    private final int[] firstStep;
    private final int[] lastStep;

    public ForwardInterpolant(Lanes lanes, RecordingPass forward, int coefficientRows) {
        this.lanes = lanes;
        trajectories = forward.trajectories;
        coefficients = lanes.allocate(coefficientRows);
        loadedStep = new int[lanes.count()];
        loadedFrom = new double[lanes.count()];
        loadedTo = new double[lanes.count()];
        firstStep = new int[lanes.count()];
        lastStep = new int[lanes.count()];
    }

    /** The array that holds the interpolant of each lane's loaded step. */
    public double[] coefficients() {
        return coefficients;
    }

    /** Where a lane's recorded steps begin, or the given time if there are none. */
    public double recordStart(int lane, double otherwise) {
        return trajectories[lane].steps() == 0 ? otherwise : trajectories[lane].boundary(0);
    }

    /** Keeps a lane to the steps between two times, and loads the last of them. */
    public void confine(int lane, double from, double to) {
        Trajectory trajectory = trajectories[lane];
        int step = trajectory.stepAt(to);
        firstStep[lane] = trajectory.stepAt(from);
        lastStep[lane] = trajectory.boundary(step) == to ? step - 1 : step;
        load(lane, lastStep[lane]);
    }

    /** Loads for each active lane the step that covers its time. */
    public void seek(double[] time, int active) {
        for (int set = lanesOutsideTheirStep(time) & active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            double wanted = time[Lanes.ORIGIN + lane];
            load(lane, trajectories[lane].stepNear(loadedStep[lane], wanted, firstStep[lane], lastStep[lane]));
        }
    }

    /** This runs at every stage, and reading sign bits in place of comparing spares a mispredicted branch for each lane. */
    private int lanesOutsideTheirStep(double[] time) {
        int outside = 0;
        for (int lane = 0; lane < loadedFrom.length; lane++) {
            double wanted = time[Lanes.ORIGIN + lane];
            outside |= (signBit(wanted - loadedFrom[lane]) | signBit(loadedTo[lane] - wanted)) << lane;
        }
        return outside;
    }

    private static int signBit(double value) {
        return (int) (Double.doubleToRawLongBits(value) >>> 63);
    }

    /** The start of the step that lies {@code count} before the loaded one, or the arc's start if that comes later. */
    public double boundaryBefore(int lane, int count, double arcStart) {
        int step = loadedStep[lane] - count;
        return step > firstStep[lane] ? trajectories[lane].boundary(step) : arcStart;
    }

    private void load(int lane, int step) {
        Trajectory trajectory = trajectories[lane];
        trajectory.load(step, lanes, coefficients, lane);
        loadedStep[lane] = step;
        double start = trajectory.boundary(step);
        double end = trajectory.boundary(step + 1);
        loadedFrom[lane] = start < end ? start : end;
        loadedTo[lane] = start < end ? end : start;
    }
}
