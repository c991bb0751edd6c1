package dev.costate.ode.internal.hybrid.event;

import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.Status;
import dev.costate.ode.internal.hybrid.locate.CrossingSearch;
import dev.costate.ode.internal.hybrid.system.RunWarnings;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import dev.costate.ode.internal.hybrid.time.TimeEvents;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.model.Rule;
import dev.costate.ode.internal.step.Integrator;
import dev.costate.ode.internal.step.Ports;
import dev.costate.ode.internal.step.Progress;
import dev.costate.ode.internal.step.Snapshot;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Carries out all that is due at an instant: crossings first, then clocks, then step callbacks, and last the clocks
 * that only observe.
 *
 * <p>Each lane {@linkplain #arrive arrives} on its own and has its crossings handled there. One call of
 * {@link #complete} then runs each clock and callback in all its lanes at once.
 */
public final class EventHandler {
    final ActiveRegions regions;
    final RuleExecutor executor;
    final Transitions transitions;
    final StallDiagnosis diagnosis;

    private final EventKernels kernels;
    private final List<Rule> rules;
    private final Lanes lanes;
    private final Integrator integrator;
    private final JumpListener listener;
    private final EventIteration iteration;
    private final CrossingTiming timing;
    private final CrossingSequence crossings;
    private final RunStart runStart;
    private final TimeEvents timeEvents;
    private final double[] arrivalStates;

    /** The lanes that are at an instant. */
    private int halted;

    /** The halted lanes in which a row changed that the outputs can see. */
    private int jumped;

    /** The halted lanes in which any row changed, be it only the mode of a kink. The integrator must restart in them. */
    private int altered;

    /** The constants bind {@link Ports#SHARED} and {@link Ports#FIXED}. */
    public EventHandler(EventKernels kernels, Integrator integrator, Bindings constants, JumpListener listener) {
        this.kernels = kernels;
        this.integrator = integrator;
        this.listener = listener;
        SmoothSystem system = kernels.system;
        rules = system.rules;
        lanes = kernels.lanes;
        arrivalStates = integrator.state().clone();

        double[] times = lanes.allocate(1);
        Bindings atInstant = constants.with(Ports.TIME, times).with(Ports.STATE, integrator.state());
        executor = new RuleExecutor(kernels, atInstant, times, integrator.state(), listener);
        regions = new ActiveRegions(kernels, integrator, atInstant, times);
        var sliding = new SlidingMotions(system, regions);
        diagnosis = new StallDiagnosis(system, lanes, sliding);
        transitions = new Transitions(kernels, regions, sliding, executor);
        iteration = new EventIteration(
                kernels, regions, sliding, transitions, diagnosis, integrator.state(), arrivalStates);
        timing = new CrossingTiming(regions, lanes);
        crossings = new CrossingSequence(regions, transitions, iteration, timing, executor, diagnosis);
        runStart = new RunStart(kernels, regions, sliding, iteration, timing, executor);
        timeEvents = new TimeEvents(system, lanes);
    }

    /** By lane and root function, the region that it is in. The arrays are kept up to date in place. */
    public double[][] regions() {
        return regions.byLane;
    }

    /** By lane, the warnings of its present run. The array is refilled in place for each block of runs. */
    public RunWarnings[] warnings() {
        return executor.warnings;
    }

    public RunContext context(int lane) {
        return executor.context(lane);
    }

    /** Makes the contexts list the events that fire. */
    public void keepEvents() {
        executor.keepEvents();
    }

    /** The lanes that are at an instant. */
    public int halted() {
        return halted;
    }

    /** The lanes in which the instant made a state or a switch jump. */
    public int jumped() {
        return jumped;
    }

    /** The states with which the halted lanes arrived. */
    public double[] arrivalStates() {
        return arrivalStates;
    }

    /** Saves or restores all that later instants depend on. A lane that is still running has no stop pending. */
    public void exchange(Snapshot snapshot) {
        regions.exchange(snapshot);
        timing.exchange(snapshot);
        diagnosis.exchange(snapshot);
        timeEvents.exchange(snapshot);
        for (int set = integrator.running(); set != 0; set &= set - 1) {
            context(Lanes.lowest(set)).forgetStop();
        }
    }

    /** Takes note of new parameters, and of new runs in the first lanes. */
    public void prepare(int firstRun, int count, long seed) {
        executor.prepare(firstRun, count, seed);
        regions.prepare(Lanes.first(count));
        forgetInstants();
    }

    /** Empties the set of halted lanes, before any lane arrives at its next instant. */
    public void forgetInstants() {
        halted = 0;
    }

    /**
     * Finds a lane's first regions, and handles the crossings at its start. The search serves to list those that are
     * due.
     */
    public void arriveAtStart(int lane, CrossingSearch due) {
        Progress progress = integrator.progress(lane);
        double time = progress.time();
        executor.setTime(lane, time);
        timeEvents.reset(lane, progress);
        diagnosis.reset(lane, time);
        timing.forget(lane);
        iteration.findFirstRegions(lane);
        runStart.crossSwitches(lane);
        due.begin(time, time, 0);
        arrive(lane, runStart.findDueEvents(lane, due) ? due : null, false);
    }

    /** Completes the first instant of all the lanes. */
    public void completeStart() {
        complete(0);
        for (int set = halted; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            // No event has been missed in a run that stops at once.
            if (executor.isStopped(lane)) {
                executor.warnings[lane].clear();
            }
        }
    }

    /** Whether a lane's step has ended at a time event, or is one after which a step callback runs. */
    public boolean isUpdateDue(int lane) {
        if (timeEvents.isReached(lane, integrator.progress(lane))) {
            return true;
        }
        for (int rule = 0; rule < rules.size(); rule++) {
            if (isCallbackDue(rule, lane)) {
                return true;
            }
        }
        return false;
    }

    private boolean isCallbackDue(int rule, int lane) {
        return rules.get(rule).cause() instanceof Cause.Steps steps
                && integrator.progress(lane).accepted() % steps.count() == 0;
    }

    public void noteStepWithoutInstant(int lane) {
        timing.forget(lane);
    }

    /**
     * Begins an instant at a lane's present time, and handles its crossings.
     *
     * @param found the search that found crossings at this time, or null if there are none
     * @param advanced whether the lane's time has moved since its step began
     */
    public void arrive(int lane, @Nullable CrossingSearch found, boolean advanced) {
        halted |= 1 << lane;
        executor.setTime(lane, integrator.progress(lane).time());
        lanes.copy(integrator.state(), arrivalStates, lane);
        listener.halting(lane);
        if (regions.functions.length > 0) {
            crossings.handle(lane, found, advanced);
        }
    }

    /**
     * Runs the clocks and callbacks that are due in the halted lanes, and makes those lanes ready for their next steps.
     *
     * @param stepped the lanes that have just taken a step, in which alone a step callback can be due
     */
    public void complete(int stepped) {
        jumped = 0;
        altered = 0;
        if (halted == 0) {
            return;
        }

        int updated = runClocks(false);
        updated |= runCallbacks(halted & stepped);
        if (regions.functions.length > 0) {
            for (int set = updated; set != 0; set &= set - 1) {
                iteration.iterate(Lanes.lowest(set));
            }
        }
        runClocks(true);

        for (int set = halted; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            noteChanges(lane);
            resumeOrEnd(lane);
        }
        integrator.restart(altered);
    }

    /** Runs either the clocks that only observe or all the others, and returns the lanes in which any ticked. */
    private int runClocks(boolean observers) {
        int ticked = 0;
        for (int clock = 0; clock < timeEvents.clocks(); clock++) {
            int rule = timeEvents.rule(clock);
            boolean observes = rules.get(rule).cause() instanceof Cause.Listed listed && listed.observes();
            if (observes != observers) {
                continue;
            }
            int due = 0;
            for (int set = halted; set != 0; set &= set - 1) {
                int lane = Lanes.lowest(set);
                if (timeEvents.takeTick(lane, clock, integrator.progress(lane))) {
                    due |= 1 << lane;
                }
            }
            executor.apply(rule, due);
            ticked |= due;
        }
        return ticked;
    }

    /** Runs the step callbacks that are due in these lanes, and returns the lanes in which any ran. */
    private int runCallbacks(int active) {
        int ran = 0;
        for (int rule = 0; rule < rules.size(); rule++) {
            int due = 0;
            for (int set = active; set != 0; set &= set - 1) {
                int lane = Lanes.lowest(set);
                if (isCallbackDue(rule, lane)) {
                    due |= 1 << lane;
                }
            }
            executor.apply(rule, due);
            ran |= due;
        }
        return ran;
    }

    private void noteChanges(int lane) {
        for (int row = 0; row < kernels.system.variables.size(); row++) {
            if (arrivalStates[lanes.at(row, lane)] != integrator.state()[lanes.at(row, lane)]) {
                altered |= 1 << lane;
                if (kernels.visibleRows.get(row)) {
                    jumped |= 1 << lane;
                }
            }
        }
    }

    /** Aims a lane at its next time event, and ends its run if a rule asked for that or a guard has become NaN. */
    private void resumeOrEnd(int lane) {
        Progress progress = integrator.progress(lane);
        if (timeEvents.isReached(lane, progress)) {
            progress.renewBudget();
        }
        timeEvents.limitSteps(lane, progress, regions.byLane[lane]);

        String stopReason = context(lane).stopReason();
        if (stopReason != null) {
            progress.endEarly(Status.STOPPED, stopReason);
            return;
        }
        for (int function = 0; function < regions.functions.length; function++) {
            if (regions.functions[function].isEvent() && Double.isNaN(regions.get(lane, function))) {
                progress.endEarly(Status.FAILED, diagnosis.undefinedGuard(function, progress.time()));
            }
        }
    }
}
