package dev.costate.ode.internal.hybrid.event;

import dev.costate.ode.internal.hybrid.locate.CrossingSearch;
import dev.costate.ode.internal.hybrid.system.RootFunction;
import org.jspecify.annotations.Nullable;

/**
 * Handles the crossings that were located at one instant, in the order of their root functions.
 *
 * <p>For the sake of derivatives, each runs between the jumps that enter and leave the crossing of a
 * {@linkplain CrossingTiming timer}. Crossings that merely coincide each have their own. One that an earlier crossing
 * has disturbed is handled before that one is left, and so moves with it.
 */
final class CrossingSequence {
    private final RootFunction[] functions;
    private final ActiveRegions regions;
    private final Transitions transitions;
    private final EventIteration iteration;
    private final CrossingTiming timing;
    private final RuleExecutor executor;
    private final StallDiagnosis diagnosis;

    /** The value of each root function as the lane arrived. */
    private final double[] arrivalValues;

    /** The slope of each root function as the lane arrived. */
    private final double[] arrivalSlopes;

    CrossingSequence(
            ActiveRegions regions,
            Transitions transitions,
            EventIteration iteration,
            CrossingTiming timing,
            RuleExecutor executor,
            StallDiagnosis diagnosis) {
        this.regions = regions;
        this.transitions = transitions;
        this.iteration = iteration;
        this.timing = timing;
        this.executor = executor;
        this.diagnosis = diagnosis;
        functions = regions.functions;
        arrivalValues = new double[functions.length];
        arrivalSlopes = new double[functions.length];
    }

    /**
     * Takes a lane that has reached an instant into its new regions.
     *
     * @param found the search that found crossings at this time, or null if there are none
     * @param advanced whether the lane's time has moved since its step began
     */
    void handle(int lane, @Nullable CrossingSearch found, boolean advanced) {
        if (advanced) {
            timing.forget(lane);
        }
        regions.evaluate(lane);
        iteration.beginInstant(lane, found);
        for (int function = 0; function < functions.length; function++) {
            arrivalValues[function] = regions.value(lane, function);
            arrivalSlopes[function] = regions.slope(lane, function);
            if (functions[function].isTime()) {
                regions.assign(lane, function, regions.regionOfValue(lane, function));
            }
        }
        iteration.iterate(lane);
        if (found == null) {
            return;
        }

        crossPending(lane, found, advanced);
        for (int function = 0; function < functions.length; function++) {
            double side = transitions.sideCrossedTo(lane, function);
            if (side != 0 && isStillAtZero(lane, function)) {
                chooseSide(lane, function, side);
            }
        }
    }

    private void crossPending(int lane, CrossingSearch found, boolean advanced) {
        // The timer whose crossing has been entered and not yet left. A run that stops never leaves it.
        int open = CrossingTiming.NONE;
        for (int function = 0; function < functions.length; function++) {
            if (!iteration.isPending(function)) {
                continue;
            }
            int timer = timing.timerOf(lane, function, found, advanced);
            boolean isOpen = open != CrossingTiming.NONE;
            boolean isIndependent = timer == function && isUndisturbed(lane, function);
            if (timer != CrossingTiming.NONE && (!isOpen || isIndependent) && !executor.isStopped(lane)) {
                if (isOpen) {
                    executor.leaveCrossing(lane);
                }
                executor.enterCrossing(lane, timer);
                open = timer;
            }
            iteration.crossAndIterate(lane, function, found.entered(function));
            if (open != CrossingTiming.NONE) {
                crossSwitchesSetInMotion(lane);
            }
        }
        if (open != CrossingTiming.NONE && !executor.isStopped(lane)) {
            executor.leaveCrossing(lane);
            timing.remember(lane, open, arrivalValues[open]);
        }
    }

    private boolean isUndisturbed(int lane, int function) {
        return regions.value(lane, function) == arrivalValues[function]
                && regions.slope(lane, function) == arrivalSlopes[function];
    }

    /**
     * A switch that a crossing has set in motion from exactly zero goes with that crossing, and so shares its timing.
     */
    private void crossSwitchesSetInMotion(int lane) {
        for (int function = 0; function < functions.length; function++) {
            boolean restedAtZero = functions[function].isSwitch()
                    && functions[function].isSigned()
                    && regions.get(lane, function) == 0
                    && arrivalSlopes[function] == 0;
            if (restedAtZero && !iteration.isPending(function) && regions.heading(lane, function) != 0) {
                iteration.crossAndIterate(lane, function, regions.heading(lane, function));
            }
        }
    }

    /**
     * Whether a guard is no further from zero than the location of its crossing left it, so that its sign means
     * nothing.
     */
    private boolean isStillAtZero(int lane, int function) {
        return Math.abs(regions.value(lane, function))
                <= 2 * Math.abs(arrivalValues[function]) + regions.changeWithinInstant(lane, function);
    }

    /**
     * A guard at zero goes on to the side that it crossed to, unless its event has turned it back or brought it to
     * rest.
     */
    private void chooseSide(int lane, int function, double crossedTo) {
        double heading = regions.heading(lane, function);
        boolean broughtToRest = heading == 0 && arrivalSlopes[function] != 0;
        boolean turnedBack = heading == -crossedTo && regions.slope(lane, function) != arrivalSlopes[function];
        regions.assign(lane, function, turnedBack || broughtToRest ? -crossedTo : crossedTo);
        diagnosis.zenoDetector(lane, function).noteEffectOnGuard(turnedBack, broughtToRest);
    }
}
