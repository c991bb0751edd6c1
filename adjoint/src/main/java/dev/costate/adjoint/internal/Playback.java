package dev.costate.adjoint.internal;

import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.internal.step.Trajectory;

/** Keeps each lane supplied with the forward step that covers the time its backward pass has reached. */
final class Playback {
    private final Lanes lanes;
    private final Trajectory[] trajectories;
    private final double[] records;
    private final int[] loaded;
    /** The steps of the smooth stretch that each lane is in. */
    private final int[] first;

    private final int[] last;
    /** The times that each lane's loaded step covers. */
    private final double[] earliest;

    private final double[] latest;

    Playback(Lanes lanes, Trajectory[] trajectories, int recordRows) {
        this.lanes = lanes;
        this.trajectories = trajectories;
        records = lanes.allocate(recordRows);
        loaded = new int[lanes.count()];
        first = new int[lanes.count()];
        last = new int[lanes.count()];
        earliest = new double[lanes.count()];
        latest = new double[lanes.count()];
    }

    double[] records() {
        return records;
    }

    /** Where a lane's stored steps begin, or the given time if there are none. */
    double earliest(int lane, double otherwise) {
        return trajectories[lane].steps() == 0 ? otherwise : trajectories[lane].boundary(0);
    }

    /** Keeps a lane to the steps between two of their boundaries, and loads the last of them. */
    void confine(int lane, double from, double to) {
        Trajectory trajectory = trajectories[lane];
        int step = trajectory.stepAt(to);
        first[lane] = trajectory.stepAt(from);
        last[lane] = trajectory.boundary(step) == to ? step - 1 : step;
        load(lane, last[lane]);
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
        return trajectories[lane].boundary(Math.max(first[lane], stepAt(lane, time) - count));
    }

    private int stepAt(int lane, double time) {
        Trajectory trajectory = trajectories[lane];
        double direction = trajectory.direction();
        int step = loaded[lane];
        while (step > first[lane] && (time - trajectory.boundary(step)) * direction < 0) {
            step--;
        }
        while (step < last[lane] && (time - trajectory.boundary(step + 1)) * direction > 0) {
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
