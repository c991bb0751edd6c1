package dev.costate.ode.internal.hybrid.event;

import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.hybrid.locate.CrossingSearch;
import dev.costate.ode.internal.hybrid.system.Partition;
import dev.costate.ode.internal.hybrid.system.RootFunction;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Follows up a change of state until the regions agree with it again: flips the modes whose root functions have jumped,
 * and fires the events that this sets off, in turn, until nothing more changes.
 *
 * <p>Only a root function whose value has jumped is placed anew. One that has merely crossed lies on its edge, to
 * either side by rounding, and must keep the region that the locator gave it.
 *
 * <p>An event fires when a mode or a discrete state carries its guard across zero, but not when a continuous state that
 * it reads is reset. It fires at most once in an instant.
 */
final class EventIteration {
    private static final int NONE = -1;

    private final EventKernels kernels;
    private final RootFunction[] functions;
    private final Lanes lanes;
    private final ActiveRegions regions;
    private final SlidingMotions sliding;
    private final Transitions transitions;
    private final StallDiagnosis diagnosis;
    private final double[] state;
    private final double[] arrivalStates;

    /** By lane and root function, its value as last seen in this instant. A value that differs from it has jumped. */
    private final double[][] lastSeen;

    /**
     * Whether each root function has a located crossing that is yet to be handled. Lanes share it, because one lane's
     * crossings are all handled before the next lane arrives.
     */
    private final boolean[] pending;

    /**
     * Whether a jump has carried each guard across zero, and its event is yet to fire. All are false between
     * iterations.
     */
    private final boolean[] triggered;

    EventIteration(
            EventKernels kernels,
            ActiveRegions regions,
            SlidingMotions sliding,
            Transitions transitions,
            StallDiagnosis diagnosis,
            double[] state,
            double[] arrivalStates) {
        this.kernels = kernels;
        this.regions = regions;
        this.sliding = sliding;
        this.transitions = transitions;
        this.diagnosis = diagnosis;
        this.state = state;
        this.arrivalStates = arrivalStates;
        functions = regions.functions;
        lanes = kernels.lanes;
        lastSeen = new double[lanes.count()][functions.length];
        pending = new boolean[functions.length];
        triggered = new boolean[functions.length];
    }

    /** At the start of a run, puts each root function in the region that holds its value. No event fires. */
    void findFirstRegions(int lane) {
        Arrays.fill(lastSeen[lane], Double.NaN);
        transitions.blockAll(lane);
        for (int function = 0; function < functions.length; function++) {
            regions.assign(lane, function, functions[function].isSlidingExit() ? RootFunction.INACTIVE : Double.NaN);
        }
        iterate(lane);
    }

    /** Takes the values that were last evaluated as those on arrival, and the crossings of a search as pending. */
    void beginInstant(int lane, @Nullable CrossingSearch found) {
        transitions.beginInstant(lane);
        for (int function = 0; function < functions.length; function++) {
            lastSeen[lane][function] = regions.value(lane, function);
            pending[function] = found != null && found.crosses(function);
        }
    }

    /**
     * Whether a located crossing is yet to be handled. That of a switch is dropped if an earlier one makes its value
     * jump.
     */
    boolean isPending(int function) {
        return pending[function];
    }

    /**
     * Moves a root function to another region with all that follows, which may be that the lane slides along the edge.
     */
    void crossAndIterate(int lane, int function, double region) {
        pending[function] = false;
        double from = regions.get(lane, function);
        transitions.cross(lane, function, region);
        iterate(lane);
        if (sliding.beginIfPushedBack(lane, function, from)) {
            iterate(lane);
        }
    }

    /**
     * Brings a lane's regions into agreement with its state. The root functions are left evaluated at the final state.
     */
    void iterate(int lane) {
        while (true) {
            settleModes(lane);
            for (int function = 0; function < functions.length; function++) {
                if (functions[function].isEvent() && !pending[function] && takeJump(lane, function)) {
                    placeGuard(lane, function);
                }
            }
            int event = firstTriggered();
            if (event == NONE) {
                return;
            }
            triggered[event] = false;
            transitions.cross(lane, event, -regions.get(lane, event));
            // Its side is read from the guard again once it has had its effect, and that must not fire it a second
            // time.
            lastSeen[lane][event] = Double.NaN;
            transitions.block(lane, event);
        }
    }

    private int firstTriggered() {
        for (int function = 0; function < functions.length; function++) {
            if (triggered[function]) {
                return function;
            }
        }
        return NONE;
    }

    /** A mode's new value may move the root functions of later switches, so this goes on until none changes. */
    private void settleModes(int lane) {
        boolean changed = true;
        while (changed) {
            changed = flipModes(lane) || endFirstSlidingMotion(lane);
        }
    }

    /** Places each switch and kink whose value has jumped, and says whether any changed its region. */
    private boolean flipModes(int lane) {
        regions.evaluate(lane);
        boolean flipped = false;
        for (int function = 0; function < functions.length; function++) {
            if (functions[function].isEvent() || functions[function].isSlidingExit() || !takeJump(lane, function)) {
                continue;
            }
            pending[function] = false;
            double region = regions.regionOfValue(lane, function);
            flipped |= !Partition.same(region, regions.get(lane, function));
            if (regions.isInactive(lane, function)) {
                // The jump has taken the state off the surface that it slid along.
                sliding.end(lane, function, 0);
            } else {
                regions.assign(lane, function, region);
            }
        }
        return flipped;
    }

    /** Ends at most one sliding motion whose share has jumped out of range, since that changes the others' shares. */
    private boolean endFirstSlidingMotion(int lane) {
        for (int function = 0; function < functions.length; function++) {
            if (!functions[function].isSlidingExit()) {
                continue;
            }
            if (regions.isInactive(lane, function)) {
                pending[function] = false;
                // If a motion begins later in this instant, its first share counts as a jump and is checked.
                lastSeen[lane][function] = Double.POSITIVE_INFINITY;
            } else if (takeJump(lane, function) && regions.regionOfValue(lane, function) != 0) {
                sliding.end(lane, function, regions.regionOfValue(lane, function));
                return true;
            }
        }
        return false;
    }

    /** Says whether a root function's value differs from the one last seen, and marks the new one as seen. */
    private boolean takeJump(int lane, int function) {
        double value = regions.value(lane, function);
        boolean jumped = !Partition.same(value, lastSeen[lane][function]);
        lastSeen[lane][function] = value;
        return jumped;
    }

    /**
     * Marks the event of a guard that has jumped as triggered, or else puts the guard on its new side without firing.
     */
    private void placeGuard(int lane, int function) {
        double side = regions.regionOfValue(lane, function);
        // Like a moving guard, one that jumps to exactly zero has crossed.
        double sideReached = side == 0 ? -regions.get(lane, function) : side;
        triggered[function] = transitions.mayFire(lane, function)
                && !readsResetState(lane, function)
                && transitions.fires(lane, function, sideReached);
        if (!triggered[function]) {
            regions.assign(lane, function, side == 0 ? sideOfZero(lane, function) : side);
        }
        diagnosis.zenoDetector(lane, function).noteEffectOnGuard(false, false);
    }

    private boolean readsResetState(int lane, int function) {
        for (int row : kernels.continuousInputs[function]) {
            if (state[lanes.at(row, lane)] != arrivalStates[lanes.at(row, lane)]) {
                return true;
            }
        }
        return false;
    }

    /** A guard that is put at zero takes the side that it is heading for, or else keeps the one that it had. */
    private double sideOfZero(int lane, int function) {
        double heading = regions.heading(lane, function);
        if (heading != 0) {
            return heading;
        }
        double side = regions.get(lane, function);
        return Math.abs(side) == 1 ? side : 0;
    }
}
