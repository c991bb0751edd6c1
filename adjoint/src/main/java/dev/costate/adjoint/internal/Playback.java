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

    /** Keeps a lane to the steps between two times, and loads the last of them. */
    void confine(int lane, double from, double to) {
        Trajectory trajectory = trajectories[lane];
        int step = trajectory.stepAt(to);
        first[lane] = trajectory.stepAt(from);
        last[lane] = trajectory.boundary(step) == to ? step - 1 : step;
        load(lane, last[lane]);
    }

    void seek(double[] time, int active) {
        // Finding the lanes without a branch spares a misprediction for each.
        int outside = 0;
        for (int lane = 0; lane < earliest.length; lane++) {
            double wanted = time[Lanes.ORIGIN + lane];
            outside |= (int) ((Double.doubleToRawLongBits(wanted - earliest[lane])
                                    | Double.doubleToRawLongBits(latest[lane] - wanted))
                            >>> 63)
                    << lane;
        }
        for (int set = outside & active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            load(lane, trajectories[lane].stepNear(loaded[lane], time[Lanes.ORIGIN + lane], first[lane], last[lane]));
        }
    }

    /** The start of the forward step that lies {@code count} before the loaded one, or the given time if that is no earlier. */
    double boundaryBefore(int lane, int count, double from) {
        return loaded[lane] - count > first[lane] ? trajectories[lane].boundary(loaded[lane] - count) : from;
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
