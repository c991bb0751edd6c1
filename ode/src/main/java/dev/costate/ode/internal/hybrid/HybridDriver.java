package dev.costate.ode.internal.hybrid;

import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.Status;
import dev.costate.ode.internal.hybrid.event.EventHandler;
import dev.costate.ode.internal.hybrid.event.JumpListener;
import dev.costate.ode.internal.hybrid.event.RunContext;
import dev.costate.ode.internal.hybrid.event.StepTruncation;
import dev.costate.ode.internal.hybrid.locate.EventLocator;
import dev.costate.ode.internal.step.Integrator;
import dev.costate.ode.internal.step.Ports;
import dev.costate.ode.internal.step.Progress;
import dev.costate.ode.internal.step.Snapshot;

/**
 * One thread's workspace for all that happens between the steps of a hybrid system.
 *
 * <p>After each step the {@link EventLocator} finds the first crossing in it, {@link StepTruncation} takes the lane
 * back to that time, and the {@link EventHandler} carries out all that is due there. Call {@link #start} after the
 * integrator has started, and then {@link #beforeStep} and {@link #afterStep} on either side of each commit.
 */
public final class HybridDriver {
    private final Integrator integrator;
    private final EventLocator locator;
    private final StepTruncation truncation;
    private final EventHandler handler;
    private final boolean hasCrossings;

    /** The parameters and scenario values are read in place, so the caller may change them before each start. */
    public HybridDriver(
            HybridKernels kernels,
            Integrator integrator,
            double[] parameters,
            double[] scenarioValues,
            JumpListener listener) {
        this.integrator = integrator;
        Bindings constants = Bindings.of(Ports.SHARED, parameters).with(Ports.FIXED, scenarioValues);
        hasCrossings = kernels.events.system.hasCrossings();
        handler = new EventHandler(kernels.events, integrator, constants, listener);
        locator = new EventLocator(
                kernels.locator, constants, parameters, integrator.records(), handler.regions(), handler.warnings());
        truncation = new StepTruncation(kernels.events, integrator, locator, handler);
    }

    /** Whether the integrator must compute each step's interpolant, because crossings are located on it. */
    public boolean needsInterpolants() {
        return hasCrossings;
    }

    /** The lanes that stopped at an instant after their last step. */
    public int halted() {
        return handler.halted();
    }

    /** The lanes in which the last instant made a state or a switch jump. */
    public int jumped() {
        return handler.jumped();
    }

    /** The states with which the {@link #halted} lanes arrived at their instants. */
    public double[] arrivalStates() {
        return handler.arrivalStates();
    }

    public RunContext context(int lane) {
        return handler.context(lane);
    }

    /** Makes the contexts list the events that fire. */
    public void keepEvents() {
        handler.keepEvents();
    }

    /** Saves or restores all that the next instants depend on, if the model has no actions. */
    public void exchange(Snapshot snapshot) {
        truncation.exchange(snapshot);
        handler.exchange(snapshot);
        locator.exchange(snapshot);
    }

    /** Begins consecutive runs in the first lanes, and carries out what is due at their start. */
    public void start(int firstRun, int count, long seed) {
        handler.prepare(firstRun, count, seed);
        locator.prepare(Lanes.first(count));
        for (int set = integrator.running(); set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            truncation.markStepStart(lane);
            handler.arriveAtStart(lane, locator.search(lane));
        }
        handler.completeStart();
    }

    /** Keeps the states at the start of the step, which the integrator's commit is about to overwrite. */
    public void beforeStep() {
        if (hasCrossings) {
            truncation.keepStartStates();
        }
    }

    /** Handles the instants that the accepted lanes have reached. It may take a lane back to a time within its step. */
    public void afterStep(int accepted) {
        handler.forgetInstants();
        if (hasCrossings) {
            truncation.locateCrossings(accepted);
        }
        for (int set = accepted; set != 0; set &= set - 1) {
            endStep(Lanes.lowest(set));
        }
        handler.complete(accepted);
    }

    private void endStep(int lane) {
        Progress progress = integrator.progress(lane);
        double end = progress.time();
        boolean crossed = hasCrossings && truncation.truncateAtCrossing(lane);
        boolean truncated = progress.time() != end;
        if (progress.status() == Status.OK && (crossed || truncated || handler.isUpdateDue(lane))) {
            handler.arrive(lane, crossed ? locator.search(lane) : null, truncation.hasAdvanced(lane));
        } else {
            handler.noteStepWithoutInstant(lane);
        }
        truncation.markStepStart(lane);
    }
}
