package dev.costate.ode.internal.hybrid.time;

import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.hybrid.system.RootFunction;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.model.Rule;
import dev.costate.ode.internal.step.Progress;
import dev.costate.ode.internal.step.Snapshot;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Each lane's instants that are known ahead: the ticks of clocks, and the edges of switches on time. */
public final class TimeEvents {
    /** By clock, the index of its rule. */
    private final int[] clockRules;

    /** By lane and clock. */
    private final TickCounter[][] clocks;

    private final List<RootFunction> functions;

    /** By lane, the time of its next time event, or NaN if none comes before the stop. */
    private final double[] next;

    public TimeEvents(SmoothSystem system, Lanes lanes) {
        List<Rule> rules = system.rules;
        clockRules = IntStream.range(0, rules.size())
                .filter(rule -> rules.get(rule).cause() instanceof Cause.Periodic
                        || rules.get(rule).cause() instanceof Cause.Listed)
                .toArray();
        clocks = new TickCounter[lanes.count()][clockRules.length];
        for (TickCounter[] ofLane : clocks) {
            Arrays.setAll(
                    ofLane,
                    clock -> new TickCounter(rules.get(clockRules[clock]).cause()));
        }
        functions = system.rootFunctions;
        next = new double[clocks.length];
    }

    public int clocks() {
        return clockRules.length;
    }

    public int rule(int clock) {
        return clockRules[clock];
    }

    public void reset(int lane, Progress progress) {
        for (TickCounter clock : clocks[lane]) {
            clock.reset(progress.start(), progress.stop());
        }
    }

    public void exchange(Snapshot snapshot) {
        snapshot.exchange(next);
        for (TickCounter[] ofLane : clocks) {
            for (TickCounter clock : ofLane) {
                clock.exchange(snapshot);
            }
        }
    }

    public boolean isReached(int lane, Progress progress) {
        return progress.time() == next[lane];
    }

    /** If the clock is due at the lane's time, moves it on and says so. */
    public boolean takeTick(int lane, int clock, Progress progress) {
        boolean due = false;
        while ((clocks[lane][clock].due() - progress.time()) * progress.direction()
                <= 2 * Simultaneity.ofTicks(progress.time(), progress.start())) {
            clocks[lane][clock].advance();
            due = true;
        }
        return due;
    }

    /**
     * Limits a lane's steps to its next time event. Of times that differ only by rounding it takes the last, so that
     * all of them have passed when the lane is there.
     *
     * @param regions by root function, the region that the lane is in
     */
    public void limitSteps(int lane, Progress progress, double[] regions) {
        // Times are multiplied by the direction here, so that the earlier in the run is always the smaller.
        double direction = progress.direction();
        int sources = clockRules.length + functions.size();
        double first = Double.POSITIVE_INFINITY;
        for (int source = 0; source < sources; source++) {
            first = Math.min(first, direction * due(lane, source, regions, direction));
        }
        double stop = direction * progress.stop();
        double slack = Simultaneity.ofTicks(Math.min(first, stop), progress.start());
        double last = first;
        for (int source = 0; source < sources; source++) {
            double due = direction * due(lane, source, regions, direction);
            if (due <= first + slack) {
                last = Math.max(last, due);
            }
        }

        if (first > stop + slack) {
            next[lane] = Double.NaN;
        } else if (last >= stop - slack) {
            next[lane] = progress.stop();
        } else {
            next[lane] = direction * last;
        }
        progress.limit(Double.isNaN(next[lane]) ? progress.stop() : next[lane]);
    }

    /**
     * The next time event of a source, which is infinitely far if it has none. The clocks come first, then the root
     * functions.
     */
    private double due(int lane, int source, double[] regions, double direction) {
        if (source < clockRules.length) {
            return clocks[lane][source].due();
        }
        int index = source - clockRules.length;
        RootFunction function = functions.get(index);
        if (!function.isTime()) {
            return direction * Double.POSITIVE_INFINITY;
        }
        return function.edge(regions[index] + (direction > 0 ? 1 : 0));
    }
}
