package dev.costate.ode.internal.hybrid.event;

import dev.costate.ode.internal.hybrid.locate.CrossingSearch;
import dev.costate.ode.internal.hybrid.system.GuardAtStart;
import dev.costate.ode.internal.hybrid.system.RootFunction;
import dev.costate.ode.internal.hybrid.system.SlidingSurface;

/**
 * Deals with the root functions that lie exactly on an edge at the start of a run, or that are past it.
 *
 * <p>A switch on its edge comes from the region behind and crosses at once, and so does an event that
 * {@link GuardAtStart} finds due. Derivatives are then those of the side on which the crossing falls within the run.
 */
final class RunStart {
    private final EventKernels kernels;
    private final RootFunction[] functions;
    private final ActiveRegions regions;
    private final SlidingMotions sliding;
    private final EventIteration iteration;
    private final CrossingTiming timing;
    private final RuleExecutor executor;

    RunStart(
            EventKernels kernels,
            ActiveRegions regions,
            SlidingMotions sliding,
            EventIteration iteration,
            CrossingTiming timing,
            RuleExecutor executor) {
        this.kernels = kernels;
        this.regions = regions;
        this.sliding = sliding;
        this.iteration = iteration;
        this.timing = timing;
        this.executor = executor;
        functions = regions.functions;
    }

    /** Once a lane has its first regions, takes each switch that is on an edge to the region in which it goes on. */
    void crossSwitches(int lane) {
        for (int function = 0; function < functions.length; function++) {
            if ((functions[function].isSwitch() || functions[function].isKink()) && isOnEdge(lane, function)) {
                crossSwitch(lane, function);
            }
        }
    }

    private boolean isOnEdge(int lane, int function) {
        double region = regions.get(lane, function);
        if (functions[function].isSigned()) {
            return region == 0;
        }
        return !regions.isInactive(lane, function) && regions.value(lane, function) == functions[function].edge(region);
    }

    private void crossSwitch(int lane, int function) {
        double below = functions[function].below(regions.get(lane, function));
        double above = functions[function].above(below);
        double value = regions.value(lane, function);
        double heading = regions.heading(lane, function);
        if (startsSliding(lane, function, below, above)) {
            // It crosses upwards and is pushed back, which begins the sliding motion.
            heading = 1;
        }
        if (heading == 0) {
            return;
        }

        double behind = heading > 0 ? below : above;
        double ahead = heading > 0 ? above : below;
        // The crossing has a timing only if a start just behind the edge would lead to it.
        boolean timed = functions[function].timed() && regions.slopeIn(lane, function, behind) * heading > 0;
        regions.assign(lane, function, behind);
        if (timed) {
            iteration.iterate(lane);
            executor.enterCrossing(lane, function);
        }
        iteration.crossAndIterate(lane, function, ahead);
        if (timed) {
            executor.leaveCrossing(lane);
            timing.remember(lane, function, value);
        }
    }

    /**
     * Whether both sides of a switch push towards its edge, and the model has no branch of its own that rests there.
     */
    private boolean startsSliding(int lane, int function, double below, double above) {
        SlidingSurface surface = sliding.surface(function);
        if (surface == null || (surface.definesZero() && regions.heading(lane, function) == 0)) {
            return false;
        }
        return regions.slopeIn(lane, function, below) > 0 && regions.slopeIn(lane, function, above) < 0;
    }

    /**
     * Enters in a search the events that are due at the start, says if there are any, and warns of those that are past.
     */
    boolean findDueEvents(int lane, CrossingSearch due) {
        if (regions.continuesEarlierRun(lane)) {
            return false;
        }
        boolean any = false;
        for (int function = 0; function < functions.length; function++) {
            if (!functions[function].isEvent()) {
                continue;
            }
            double value = regions.value(lane, function);
            double heading = regions.heading(lane, function);
            GuardAtStart guard = kernels.guardAtStart(function);
            if (Math.abs(value) <= regions.changeWithinInstant(lane, function) && guard.firesFromZero(heading)) {
                regions.assign(lane, function, -heading);
                due.setEntered(function, heading);
                any = true;
            } else {
                String event = kernels.system.eventRule(function).name();
                executor.warnings[lane].noteStart(event, guard, Math.signum(value), heading);
            }
        }
        return any;
    }
}
