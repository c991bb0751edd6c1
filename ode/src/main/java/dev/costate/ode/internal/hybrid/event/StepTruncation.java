package dev.costate.ode.internal.hybrid.event;

import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.Status;
import dev.costate.ode.internal.hybrid.locate.CrossingSearch;
import dev.costate.ode.internal.hybrid.locate.EventLocator;
import dev.costate.ode.internal.hybrid.system.RootFunction;
import dev.costate.ode.internal.hybrid.time.Simultaneity;
import dev.costate.ode.internal.step.Integrator;
import dev.costate.ode.internal.step.Progress;
import dev.costate.ode.internal.step.Snapshot;

/**
 * Decides where a step that holds crossings ends, and takes its lane back to that time. Events without effect are
 * listed on the way, and leave the step whole.
 */
public final class StepTruncation {
    /** A step that is taken again is this many times as long as the way to its crossing. */
    private static final double RETAKEN_SHARE = 1.25;

    /** No step is taken again that is shorter than this, in units of the time that counts as one instant. */
    private static final double SHORTEST_RETAKEN = 1000;

    private final EventKernels kernels;
    private final Lanes lanes;
    private final Integrator integrator;
    private final EventLocator locator;
    private final RootFunction[] functions;
    private final ActiveRegions regions;
    private final RuleExecutor executor;
    private final Transitions transitions;
    private final StallDiagnosis diagnosis;

    /** By lane, the time at which its step began. */
    private final double[] stepStart;

    /** The states at the start of the step, which its interpolant gives only to within its rounding. */
    private final double[] startStates;

    public StepTruncation(EventKernels kernels, Integrator integrator, EventLocator locator, EventHandler handler) {
        this.kernels = kernels;
        this.integrator = integrator;
        this.locator = locator;
        lanes = kernels.lanes;
        regions = handler.regions;
        functions = regions.functions;
        executor = handler.executor;
        transitions = handler.transitions;
        diagnosis = handler.diagnosis;
        stepStart = new double[lanes.count()];
        startStates = integrator.state().clone();
    }

    public void exchange(Snapshot snapshot) {
        snapshot.exchange(stepStart);
    }

    /** Takes note that a lane's next step begins at its present time. */
    public void markStepStart(int lane) {
        stepStart[lane] = integrator.progress(lane).time();
    }

    /** Whether a lane's time has moved since its step began. */
    public boolean hasAdvanced(int lane) {
        return integrator.progress(lane).time() != stepStart[lane];
    }

    /** Copies the integrator's states, which must still be those at the start of the step. */
    public void keepStartStates() {
        System.arraycopy(integrator.state(), 0, startStates, 0, startStates.length);
    }

    /** Finds the first crossing in the step that each of these lanes has just taken. */
    public void locateCrossings(int accepted) {
        for (int set = accepted; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            beginSearch(lane, stepStart[lane]);
        }
        locator.locate(accepted);
    }

    /**
     * The search reaches just past the step, since a crossing there belongs to its end, where a tick or the stop may
     * be.
     */
    private void beginSearch(int lane, double from) {
        Progress progress = integrator.progress(lane);
        double tolerance = Simultaneity.ofCrossings(progress.time(), progress.start());
        locator.search(lane).begin(from, progress.time() + progress.direction() * tolerance, tolerance);
    }

    /**
     * Takes a lane back to the first crossing that has an effect, and says whether there is one. The lane's search then
     * describes it. Without one, the step stands, or is to be taken again, or the run has failed.
     */
    public boolean truncateAtCrossing(int lane) {
        Progress progress = integrator.progress(lane);
        CrossingSearch search = locator.search(lane);
        double end = progress.time();
        while (true) {
            double time = snapToEnds(lane, search, end);
            if (mustRetake(lane, search, time, end)) {
                rewind(lane, stepStart[lane]);
                progress.propose(RETAKEN_SHARE * (time - stepStart[lane]));
                return false;
            }
            String failure = diagnosis.diagnose(lane, search, time);
            if (failure != null) {
                rewind(lane, Double.isNaN(time) ? search.from() : time);
                progress.endEarly(Status.FAILED, failure);
                return false;
            }
            if (Double.isNaN(time)) {
                return false;
            }
            if (hasEffect(lane, search)) {
                truncate(lane, search, time, end);
                return true;
            }

            crossWithoutHalting(lane, search, time);
            if (time == end) {
                return false;
            }
            beginSearch(lane, time);
            locator.locate(1 << lane);
        }
    }

    /**
     * The time of a search's crossing, or the end of the step that it cannot be told from. It is NaN if there is none.
     */
    private double snapToEnds(int lane, CrossingSearch search, double end) {
        double time = search.time();
        if ((end - time) * integrator.progress(lane).direction() <= search.tolerance()) {
            return end;
        }
        return Math.abs(time - stepStart[lane]) <= search.tolerance() / 2 ? stepStart[lane] : time;
    }

    /** Whether a crossing comes so early in a step that the error control has not vouched for the part before it. */
    private boolean mustRetake(int lane, CrossingSearch search, double time, double end) {
        double covered = Math.abs(time - stepStart[lane]);
        double length = Math.abs(end - stepStart[lane]);
        return kernels.cutsSteps
                && search.from() == stepStart[lane]
                && covered > 0
                && covered < length / 2
                && length > SHORTEST_RETAKEN * search.tolerance()
                && integrator.overreached(lane, time);
    }

    private boolean hasEffect(int lane, CrossingSearch search) {
        for (int function = 0; function < functions.length; function++) {
            if (transitions.hasEffect(lane, function, search.entered(function))) {
                return true;
            }
        }
        return false;
    }

    private void truncate(int lane, CrossingSearch search, double time, double end) {
        rewind(lane, time);
        if (kernels.hasRadicals && time == search.time() && hasLostSlope(lane, search)) {
            rewind(lane, search.lastInside());
        }
        if (time == stepStart[lane] && diagnosis.isAccumulating(lane, search)) {
            // On a shorter step, the interpolant leaves the edge in the way that the solution does.
            integrator.progress(lane).propose((end - time) / 2);
        }
    }

    /**
     * Whether a switch's root function has lost its slope at the crossing, as a level has that drains as its own square
     * root. The derivative of the crossing's time divides by that slope, so it can be had only a rounding error
     * earlier.
     */
    private boolean hasLostSlope(int lane, CrossingSearch search) {
        boolean evaluated = false;
        for (int function = 0; function < functions.length; function++) {
            double direction = search.entered(function) - regions.get(lane, function);
            boolean isTimedSwitch = functions[function].timed() && !functions[function].isEvent();
            if (Math.abs(direction) > 0 && search.hasCleared(function) && isTimedSwitch) {
                if (!evaluated) {
                    executor.setTime(lane, search.time());
                    regions.evaluate(lane);
                    evaluated = true;
                }
                if (regions.heading(lane, function) * direction <= 0) {
                    return true;
                }
            }
        }
        return false;
    }

    private void crossWithoutHalting(int lane, CrossingSearch search, double time) {
        executor.setTime(lane, time);
        for (int function = 0; function < functions.length; function++) {
            if (search.crosses(function)) {
                transitions.cross(lane, function, search.entered(function));
            }
        }
    }

    private void rewind(int lane, double time) {
        Progress progress = integrator.progress(lane);
        if (time == progress.time()) {
            return;
        }
        if (time == stepStart[lane]) {
            lanes.copy(startStates, integrator.state(), lane);
        } else {
            kernels.interpolant.evaluateLane(lanes, integrator.records(), lane, time, integrator.state());
        }
        progress.rewind(time);
        integrator.restart(1 << lane);
    }
}
