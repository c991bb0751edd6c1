package dev.costate.ode.internal.hybrid;

import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.model.Rule;
import dev.costate.ode.internal.step.Progress;
import dev.costate.ode.internal.step.Snapshot;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Each lane's instants that are known ahead: clocks' ticks, and the edges of switches on time. */
final class Timetable {
    private final int[] clockRules;
    private final Clock[][] clocks;
    private final List<Watch> watches;
    private final double[] next;

    Timetable(HybridKernels kernels) {
        List<Rule> rules = kernels.system.rules;
        clockRules = IntStream.range(0, rules.size())
                .filter(rule -> rules.get(rule).cause() instanceof Cause.Periodic
                        || rules.get(rule).cause() instanceof Cause.Listed)
                .toArray();
        clocks = new Clock[kernels.lanes.count()][clockRules.length];
        for (Clock[] ofLane : clocks) {
            Arrays.setAll(
                    ofLane, clock -> new Clock(rules.get(clockRules[clock]).cause()));
        }
        watches = kernels.system.watches;
        next = new double[clocks.length];
    }

    int clocks() {
        return clockRules.length;
    }

    int rule(int clock) {
        return clockRules[clock];
    }

    void reset(int lane, Progress progress) {
        for (Clock clock : clocks[lane]) {
            clock.reset(progress.start(), progress.stop());
        }
    }

    void exchange(Snapshot snapshot) {
        snapshot.exchange(next);
        for (Clock[] ofLane : clocks) {
            for (Clock clock : ofLane) {
                clock.exchange(snapshot);
            }
        }
    }

    boolean isReached(int lane, Progress progress) {
        return progress.time() == next[lane];
    }

    /** If the clock is due at the lane's time, moves it on and says so. */
    boolean takeTick(int lane, int clock, Progress progress) {
        boolean due = false;
        while ((clocks[lane][clock].due() - progress.time()) * progress.direction()
                <= 2 * Simultaneity.ofTicks(progress.time(), progress.start())) {
            clocks[lane][clock].advance();
            due = true;
        }
        return due;
    }

    /** Limits the lane's steps to its next instant. Of times that differ only by rounding it takes the last, so that all have passed. */
    void aim(int lane, Progress progress, double[] cells) {
        double direction = progress.direction();
        double first = Double.POSITIVE_INFINITY;
        for (int i = 0; i < clockRules.length + watches.size(); i++) {
            first = Math.min(first, direction * due(lane, i, cells, direction));
        }
        double stop = direction * progress.stop();
        double slack = Simultaneity.ofTicks(Math.min(first, stop), progress.start());
        double last = first;
        for (int i = 0; i < clockRules.length + watches.size(); i++) {
            double due = direction * due(lane, i, cells, direction);
            last = due <= first + slack ? Math.max(last, due) : last;
        }
        next[lane] = first > stop + slack ? Double.NaN : last >= stop - slack ? progress.stop() : direction * last;
        progress.limit(Double.isNaN(next[lane]) ? progress.stop() : next[lane]);
    }

    /** Counts the clocks first, and then the watches. */
    private double due(int lane, int index, double[] cells, double direction) {
        if (index < clockRules.length) {
            return clocks[lane][index].due();
        }
        int w = index - clockRules.length;
        return watches.get(w).isTime()
                ? watches.get(w).cells().edge(cells[w] + (direction > 0 ? 1 : 0))
                : direction * Double.POSITIVE_INFINITY;
    }
}
