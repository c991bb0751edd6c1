package dev.costate.ode.internal.hybrid;

import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Status;
import dev.costate.ode.internal.model.Cause;
import dev.costate.ode.internal.step.Progress;
import dev.costate.ode.internal.step.Snapshot;
import dev.costate.ode.internal.step.Stepper;
import org.jspecify.annotations.Nullable;

/** One thread's workspace for all that happens between steps: crossings first, then clocks, then step callbacks. */
public final class Instants {
    private final HybridKernels kernels;
    private final Lanes lanes;
    private final Stepper stepper;
    private final JumpListener listener;
    private final Effects effects;
    private final Crossings crossings;
    private final Timetable timetable;
    private final StepSampler sampler;
    private final Scanner scanner;
    private final int watches;
    private final boolean scans;
    private final double[] before;
    private final double[] stepStart;

    /** The lanes that are at an instant, and those of them whose state it changed. */
    private int halted;

    private int changed;

    public Instants(
            HybridKernels kernels,
            Stepper stepper,
            double[] parameters,
            double[] scenarioValues,
            JumpListener listener) {
        this.kernels = kernels;
        this.stepper = stepper;
        this.listener = listener;
        lanes = kernels.lanes;
        before = stepper.state().clone();
        stepStart = new double[lanes.count()];
        watches = kernels.system.watches.size();
        scans = kernels.system.hasCrossings();
        effects = new Effects(kernels, parameters, scenarioValues, stepper.state(), listener);
        crossings = new Crossings(kernels, stepper, effects, parameters, scenarioValues, before);
        timetable = new Timetable(kernels);
        sampler = new StepSampler(kernels, parameters, scenarioValues, stepper.records());
        scanner = new Scanner(kernels.system.watches, sampler);
    }

    public boolean needsInterpolants() {
        return scans;
    }

    /** The lanes that stopped at an instant after their last step. */
    public int halted() {
        return halted;
    }

    /** The lanes whose states or modes that instant changed. */
    public int changed() {
        return changed;
    }

    /** Those lanes' states before the change. */
    public double[] before() {
        return before;
    }

    public RunContext context(int lane) {
        return effects.contexts[lane];
    }

    /** Makes the contexts list the events that fire. */
    public void keepEvents() {
        effects.keepsEvents = true;
    }

    /** Saves or restores all that the next instants depend on, if the model has no actions. */
    public void exchange(Snapshot snapshot) {
        snapshot.exchange(stepStart);
        crossings.exchange(snapshot);
        timetable.exchange(snapshot);
        for (int set = stepper.running(); set != 0; set &= set - 1) {
            effects.contexts[Lanes.lowest(set)].forgetStop();
        }
    }

    /** Follows the stepper's start. */
    public void start(int firstRun, int count, long seed) {
        effects.start(firstRun, count, seed);
        crossings.prepare(Lanes.first(count));
        sampler.prepare(Lanes.first(count));
        halted = 0;
        for (int set = stepper.running(); set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            effects.now[lanes.at(0, lane)] = stepper.progress(lane).time();
            stepStart[lane] = stepper.progress(lane).time();
            timetable.reset(lane, stepper.progress(lane));
            crossings.start(lane);
            halt(lane, null);
        }
        finish(0);
    }

    /** Follows the stepper's commit. It may take a lane back to a time within its step. */
    public void afterStep(int accepted) {
        halted = 0;
        for (int set = accepted; scans && set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            sampler.setWindow(lane, stepStart[lane], windowEnd(stepper.progress(lane)));
        }
        if (scans && accepted != 0) {
            sampler.sampleWindows(accepted);
        }
        for (int set = accepted; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            Progress progress = stepper.progress(lane);
            boolean crossed = scans && search(lane, progress);
            if (progress.status() == Status.OK
                    && (crossed || timetable.isReached(lane, progress) || anyCallbackIsDue(progress))) {
                halt(lane, crossed ? scanner : null);
            }
            stepStart[lane] = progress.time();
        }
        finish(accepted);
    }

    /** A crossing just past the end of a step belongs to that end, where a tick or the stop may be. */
    private static double windowEnd(Progress progress) {
        return progress.time() + progress.direction() * Simultaneity.ofCrossings(progress.time(), progress.start());
    }

    /** Passes the crossings that change nothing, and moves the lane back to the first that does, if any. */
    private boolean search(int lane, Progress progress) {
        double end = progress.time();
        double tolerance = Simultaneity.ofCrossings(end, progress.start());
        double from = stepStart[lane];
        for (boolean first = true; ; first = false) {
            double time = scanner.find(lane, crossings.cells[lane], from, windowEnd(progress), tolerance, first);
            time = (end - time) * progress.direction() <= tolerance
                    ? end
                    : Math.abs(time - stepStart[lane]) <= tolerance / 2 ? stepStart[lane] : time;
            String trouble = trouble(lane, time);
            if (trouble != null) {
                rewind(lane, progress, Double.isNaN(time) ? from : time);
                progress.endEarly(Status.FAILED, trouble);
                return false;
            }
            if (Double.isNaN(time)) {
                return false;
            }
            for (int w = 0; w < watches; w++) {
                if (crossings.matters(lane, w, scanner.entered[w])) {
                    rewind(lane, progress, time);
                    return true;
                }
            }
            effects.now[lanes.at(0, lane)] = time;
            for (int w = 0; w < watches; w++) {
                if (!Partition.same(scanner.entered[w], crossings.cells[lane][w])) {
                    crossings.cross(lane, w, scanner.entered[w]);
                }
            }
            if (time == end) {
                return false;
            }
            from = time;
        }
    }

    private @Nullable String trouble(int lane, double time) {
        if (scanner.tooFast() >= 0) {
            return kernels.system.describeWatch(scanner.tooFast())
                    + " varies too fast to follow within the step from t = " + stepStart[lane] + "; set a maximum step";
        }
        for (int w = 0; w < watches; w++) {
            Pileup pileup = crossings.pileups[lane][w];
            pileup.turnedBack &= !scanner.cleared[w];
            if (Partition.same(scanner.entered[w], crossings.cells[lane][w])) {
                continue;
            }
            boolean isEvent = kernels.system.watches.get(w).isEvent();
            if (isEvent && Double.isNaN(scanner.entered[w])) {
                return undefinedGuard(w, time);
            }
            if (pileup.overflows(time, scanner.cleared[w])) {
                return isEvent
                        ? "Zeno behaviour at t = " + time + ": " + kernels.system.describeWatch(w)
                                + " fires ever faster, and time cannot advance. Give the model a resting mode, or stop the run there"
                        : "chattering at t = " + time + ": " + kernels.system.describeWatch(w)
                                + " flips back and forth, and time cannot advance. Smooth it, give it hysteresis, or wrap it in noevent(...)";
            }
        }
        return null;
    }

    private String undefinedGuard(int w, double time) {
        return "the guard of " + kernels.system.describeWatch(w) + " is NaN at t = " + time;
    }

    private void rewind(int lane, Progress progress, double time) {
        if (time != progress.time()) {
            kernels.shape.evaluateLane(lanes, stepper.records(), lane, time, stepper.state());
            progress.rewind(time);
            stepper.restart(1 << lane);
        }
    }

    private void halt(int lane, @Nullable Scanner found) {
        double time = stepper.progress(lane).time();
        halted |= 1 << lane;
        effects.now[lanes.at(0, lane)] = time;
        lanes.copy(stepper.state(), before, lane);
        listener.halting(lane);
        if (watches > 0) {
            crossings.arrive(lane, found, time != stepStart[lane]);
        }
    }

    private boolean anyCallbackIsDue(Progress progress) {
        for (int rule = 0; rule < kernels.system.rules.size(); rule++) {
            if (isDue(rule, progress)) {
                return true;
            }
        }
        return false;
    }

    private boolean isDue(int rule, Progress progress) {
        return kernels.system.rules.get(rule).cause() instanceof Cause.Steps steps
                && progress.accepted() % steps.count() == 0;
    }

    /** Runs each clock and callback on all the lanes in which it is due, and sends the lanes on. */
    private void finish(int stepped) {
        changed = 0;
        if (halted == 0) {
            return;
        }
        int updated = tick(false);
        for (int rule = 0; rule < kernels.system.rules.size(); rule++) {
            int due = 0;
            for (int set = halted & stepped; set != 0; set &= set - 1) {
                due |= isDue(rule, stepper.progress(Lanes.lowest(set))) ? set & -set : 0;
            }
            updated |= apply(rule, due);
        }
        for (int set = updated; watches > 0 && set != 0; set &= set - 1) {
            crossings.followUp(Lanes.lowest(set));
        }
        tick(true);
        for (int set = halted; set != 0; set &= set - 1) {
            sendOn(Lanes.lowest(set), stepper.progress(Lanes.lowest(set)));
        }
        stepper.restart(changed);
    }

    private int tick(boolean observers) {
        int updated = 0;
        for (int clock = 0; clock < timetable.clocks(); clock++) {
            int rule = timetable.rule(clock);
            boolean observes =
                    kernels.system.rules.get(rule).cause() instanceof Cause.Listed listed && listed.observes();
            int due = 0;
            for (int set = observes == observers ? halted : 0; set != 0; set &= set - 1) {
                int lane = Lanes.lowest(set);
                due |= timetable.takeTick(lane, clock, stepper.progress(lane)) ? 1 << lane : 0;
            }
            updated |= apply(rule, due);
        }
        return updated;
    }

    private int apply(int rule, int due) {
        if (due != 0) {
            effects.apply(rule, due);
        }
        return due;
    }

    private void sendOn(int lane, Progress progress) {
        for (int at = lanes.at(0, lane); at < before.length; at += lanes.count()) {
            changed |= before[at] == stepper.state()[at] ? 0 : 1 << lane;
        }
        if (timetable.isReached(lane, progress)) {
            progress.renewBudget();
        }
        timetable.aim(lane, progress, crossings.cells[lane]);
        String reason = effects.contexts[lane].stopReason();
        if (reason != null) {
            progress.endEarly(Status.STOPPED, reason);
        }
        for (int w = 0; reason == null && w < watches; w++) {
            if (kernels.system.watches.get(w).isEvent() && Double.isNaN(crossings.cells[lane][w])) {
                progress.endEarly(Status.FAILED, undefinedGuard(w, progress.time()));
            }
        }
    }
}
