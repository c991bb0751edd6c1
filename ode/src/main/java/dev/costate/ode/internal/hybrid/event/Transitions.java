package dev.costate.ode.internal.hybrid.event;

import dev.costate.ode.internal.hybrid.system.Partition;
import dev.costate.ode.internal.hybrid.system.RootFunction;
import dev.costate.ode.internal.model.Rule;
import java.util.Arrays;

/**
 * Takes one root function to another region: flips a switch's mode, fires an event, or ends a sliding motion. It
 * remembers which guards have crossed in the present instant, so that no event fires twice in it.
 */
final class Transitions {
    private static final double NOT_CROSSED = 0;
    private static final double BLOCKED = Double.NaN;

    private final EventKernels kernels;
    private final RootFunction[] functions;
    private final ActiveRegions regions;
    private final SlidingMotions sliding;
    private final RuleExecutor executor;

    /** By lane and root function: the side that a guard has crossed to in this instant, or one of the two constants. */
    private final double[][] crossedTo;

    Transitions(EventKernels kernels, ActiveRegions regions, SlidingMotions sliding, RuleExecutor executor) {
        this.kernels = kernels;
        this.regions = regions;
        this.sliding = sliding;
        this.executor = executor;
        functions = regions.functions;
        crossedTo = new double[kernels.lanes.count()][functions.length];
    }

    /** Lets every event of a lane fire once more. */
    void beginInstant(int lane) {
        Arrays.fill(crossedTo[lane], NOT_CROSSED);
    }

    /** Keeps every event of a lane from being set off by a jump, until its next instant begins. */
    void blockAll(int lane) {
        Arrays.fill(crossedTo[lane], BLOCKED);
    }

    /** Keeps one event from being set off by a jump, until the lane's next instant begins. */
    void block(int lane, int function) {
        crossedTo[lane][function] = BLOCKED;
    }

    /** Whether an event has neither crossed nor been blocked in this instant. */
    boolean mayFire(int lane, int function) {
        return crossedTo[lane][function] == NOT_CROSSED;
    }

    /** The side, 1 or -1, that a guard has crossed to in this instant. It is 0 if it has not crossed or is blocked. */
    double sideCrossedTo(int lane, int function) {
        double side = crossedTo[lane][function];
        return Double.isNaN(side) ? 0 : side;
    }

    /** Whether a root function's entering a region would change anything but the list of events. */
    boolean hasEffect(int lane, int function, double region) {
        if (Partition.same(region, regions.get(lane, function))) {
            return false;
        }
        return !functions[function].isEvent()
                || (fires(lane, function, region)
                        && kernels.system.eventRule(function).hasEffect());
    }

    /**
     * Whether an event fires if its guard goes to this side of zero. It must come from the other side, not from zero.
     */
    boolean fires(int lane, int function, double side) {
        return changesSign(lane, function, side)
                && kernels.system.eventCause(function).firesToward(side);
    }

    private boolean changesSign(int lane, int function, double side) {
        return side * regions.get(lane, function) < 0;
    }

    /**
     * Moves a root function to another region, and fires its event if that is due. No other root function is looked at.
     */
    void cross(int lane, int function, double region) {
        if (functions[function].isSlidingExit()) {
            sliding.end(lane, function, region);
        } else if (functions[function].isEvent()) {
            crossGuard(lane, function, region);
        } else {
            regions.assign(lane, function, region);
        }
    }

    private void crossGuard(int lane, int function, double side) {
        Rule rule = kernels.system.eventRule(function);
        boolean fires = fires(lane, function, side);
        // A guard is in the region 0 only until it first takes a side, so this one is moving off the zero that it began
        // on.
        if (regions.get(lane, function) == 0 && !regions.continuesEarlierRun(lane)) {
            executor.warnings[lane].noteStart(rule.name(), kernels.guardAtStart(function), 0, side);
        }
        crossedTo[lane][function] = changesSign(lane, function, side) ? side : NOT_CROSSED;
        regions.assign(lane, function, side);
        if (fires) {
            executor.recordFiring(lane, rule.name());
            if (rule.hasEffect()) {
                executor.apply(functions[function].rule(), 1 << lane);
            }
        }
    }
}
