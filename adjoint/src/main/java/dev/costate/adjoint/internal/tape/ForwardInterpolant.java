package dev.costate.adjoint.internal.tape;

import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.step.Trajectory;

/** The dense output of a forward pass. It keeps each lane's {@link InterpolantWindow} on the steps that its backward pass reaches next. */
public final class ForwardInterpolant {
    private final Lanes lanes;
    private final Trajectory[] trajectories;
    private final InterpolantWindow window;
    private final double[] rows;

    // By lane, the latest and the earliest step in its window.
    private final int[] latestStep;
    private final int[] earliestStep;

    /** By lane, the first step of the smooth arc that it is in. */
    private final int[] firstStep;

    public ForwardInterpolant(Lanes lanes, RecordingPass forward, InterpolantWindow window) {
        this.lanes = lanes;
        this.window = window;
        trajectories = forward.trajectories;
        rows = lanes.allocate(window.rows());
        latestStep = new int[lanes.count()];
        earliestStep = new int[lanes.count()];
        firstStep = new int[lanes.count()];
    }

    /** The array that holds each lane's window. */
    public double[] rows() {
        return rows;
    }

    /** Where a lane's recorded steps begin, or the given time if there are none. */
    public double recordStart(int lane, double otherwise) {
        return trajectories[lane].steps() == 0 ? otherwise : trajectories[lane].boundary(0);
    }

    /** Keeps a lane to the steps between two times, and loads the last of them. */
    public void confine(int lane, double from, double to) {
        Trajectory trajectory = trajectories[lane];
        int step = trajectory.stepAt(to);
        latestStep[lane] = trajectory.boundary(step) == to ? step - 1 : step;
        firstStep[lane] = Math.min(trajectory.stepAt(from), latestStep[lane]);
        earliestStep[lane] = latestStep[lane] + 1;
        fill(lane);
    }

    /** Moves a lane's window back, so that it ends with the step that leads up to a time. */
    public void moveTo(int lane, double time) {
        int step = trajectories[lane].stepBefore(time, latestStep[lane], firstStep[lane]);
        if (step != latestStep[lane]) {
            latestStep[lane] = step;
            fill(lane);
        }
    }

    /** The start of a lane's window, or the arc's start if the window reaches that far. */
    public double windowStart(int lane, double arcStart) {
        int step = earliestStep[lane];
        return step > firstStep[lane] ? trajectories[lane].boundary(step) : arcStart;
    }

    /** Loads the steps that the window lacks, and shares out the line of time among its slots. */
    private void fill(int lane) {
        Trajectory trajectory = trajectories[lane];
        int latest = latestStep[lane];
        int earliest = Math.max(firstStep[lane], latest - InterpolantWindow.SLOTS + 1);
        for (int step = Math.min(latest, earliestStep[lane] - 1); step >= earliest; step--) {
            trajectory.load(step, lanes, rows, window.firstRow(step) + InterpolantWindow.RECORD, lane);
        }
        earliestStep[lane] = earliest;

        double never = trajectory.direction() * Double.POSITIVE_INFINITY;
        for (int step = latest; step > latest - InterpolantWindow.SLOTS; step--) {
            if (step < earliest) {
                serve(step, lane, Double.NaN, Double.NaN);
                continue;
            }
            double start = step == earliest ? -never : trajectory.boundary(step);
            double end = step == latest ? never : trajectory.boundary(step + 1);
            serve(step, lane, never > 0 ? start : end, never > 0 ? end : start);
        }
    }

    private void serve(int step, int lane, double leastTime, double greatestTime) {
        int row = window.firstRow(step);
        rows[lanes.at(row + InterpolantWindow.LEAST_TIME, lane)] = leastTime;
        rows[lanes.at(row + InterpolantWindow.GREATEST_TIME, lane)] = greatestTime;
    }
}
