package dev.costate.adjoint.internal;

import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.internal.step.Trajectory;

/** Keeps each lane supplied with the forward step that covers the time its backward pass has reached. */
final class Playback {
    private final Lanes lanes;
    private final Trajectory[] trajectories;
    private final double[] records;
    private final int[] loaded;
    /** The times that each lane's loaded step covers. */
    private final double[] earliest;

    private final double[] latest;

    Playback(Lanes lanes, Trajectory[] trajectories, int recordRows) {
        this.lanes = lanes;
        this.trajectories = trajectories;
        records = lanes.allocate(recordRows);
        loaded = new int[lanes.count()];
        earliest = new double[lanes.count()];
        latest = new double[lanes.count()];
    }

    double[] records() {
        return records;
    }

    /** Loads the last step of a trajectory that has one. */
    void rewindToEnd(int lane) {
        load(lane, trajectories[lane].steps() - 1);
    }

    void seek(double[] time, int active) {
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            double wanted = time[lanes.at(0, lane)];
            if (wanted < earliest[lane] || wanted > latest[lane]) {
                load(lane, stepAt(lane, wanted));
            }
        }
    }

    /** The start of the forward step that lies {@code count} before the one covering a time. */
    double boundaryBefore(int lane, double time, int count) {
        return trajectories[lane].boundary(Math.max(0, stepAt(lane, time) - count));
    }

    private int stepAt(int lane, double time) {
        Trajectory trajectory = trajectories[lane];
        double direction = trajectory.direction();
        int step = loaded[lane];
        while (step > 0 && (time - trajectory.boundary(step)) * direction < 0) {
            step--;
        }
        while (step < trajectory.steps() - 1 && (time - trajectory.boundary(step + 1)) * direction > 0) {
            step++;
        }
        return step;
    }

    private void load(int lane, int step) {
        Trajectory trajectory = trajectories[lane];
        trajectory.load(step, lanes, records, lane);
        loaded[lane] = step;
        double start = trajectory.boundary(step);
        double end = trajectory.boundary(step + 1);
        earliest[lane] = start < end ? start : end;
        latest[lane] = start < end ? end : start;
    }
}
