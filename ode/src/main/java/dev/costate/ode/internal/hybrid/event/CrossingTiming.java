package dev.costate.ode.internal.hybrid.event;

import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.hybrid.locate.CrossingSearch;
import dev.costate.ode.internal.hybrid.system.RootFunction;
import dev.costate.ode.internal.step.Snapshot;

/**
 * Chooses the timer of a crossing: the root function whose staying on its edge tells how the time of the crossing moves
 * with a perturbation. Derivatives divide by the timer's slope, so it must be one that reached its edge in motion.
 */
final class CrossingTiming {
    /** In place of a timer, for a crossing whose time is taken not to move. */
    static final int NONE = -1;

    private final ActiveRegions regions;

    /** By lane, the timer of the last crossing, as long as it can still serve and the lane has not moved since. */
    private final int[] lastTimer;

    CrossingTiming(ActiveRegions regions, Lanes lanes) {
        this.regions = regions;
        lastTimer = new int[lanes.count()];
    }

    void exchange(Snapshot snapshot) {
        for (int lane = 0; lane < lastTimer.length; lane++) {
            lastTimer[lane] = snapshot.exchange(lastTimer[lane]);
        }
    }

    /** Takes note that a lane's next crossing cannot share the timing of an earlier one. */
    void forget(int lane) {
        lastTimer[lane] = NONE;
    }

    /**
     * The timer of a root function's located crossing, which is usually the function itself. One that leaves an edge on
     * which it was put, or resting, has no timing of its own. If a switch does so straight after another crossing, it
     * was set in motion by that crossing, and shares its timer.
     *
     * @param advanced whether the lane's time has moved since its step began
     */
    int timerOf(int lane, int index, CrossingSearch found, boolean advanced) {
        RootFunction function = regions.functions[index];
        double region = regions.get(lane, index);
        if (!function.timed() || Double.isNaN(region + found.entered(index))) {
            return NONE;
        }
        boolean leavesPointAtOnce = !advanced && function.edge(region) == function.edge(region + 1);
        boolean isMoving = found.hasCleared(index) || regions.slope(lane, index) != 0;
        if (isMoving && !leavesPointAtOnce) {
            return index;
        }
        return function.isSwitch() ? lastTimer[lane] : NONE;
    }

    /**
     * After a crossing has been left, keeps its timer for what follows at once, if its value is as it was and moves on.
     */
    void remember(int lane, int timer, double valueAtCrossing) {
        boolean canServe = regions.value(lane, timer) == valueAtCrossing
                && regions.heading(lane, timer) != 0
                && !regions.isInactive(lane, timer);
        lastTimer[lane] = canServe ? timer : NONE;
    }
}
