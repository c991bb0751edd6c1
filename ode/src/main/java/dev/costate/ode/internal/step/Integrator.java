package dev.costate.ode.internal.step;

import dev.costate.autodiff.internal.kernel.CallGroup;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.Solver;
import dev.costate.ode.Status;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Advances a set of lanes by any method, each lane with its own time, step and fate. A lane's steps depend on nothing in the
 * others. It chooses the steps, and accepts or rejects what the method's {@link DenseStepper} makes of them.
 *
 * <p>Fill {@link #state}, reset each lane's {@link #progress} and call {@link #start}. Then, while any lane is running,
 * call {@link #attempt}, {@link #commit} and {@link #settle}. After starting and after committing, a lane's time or state
 * may be changed, which {@link #restart} must be told.
 */
public final class Integrator {
    /** In units of the tolerance. The error near the start of a step is well below that at its end. */
    private static final double TOLERATED_ERROR_OF_CUT = 4;

    /** The rounding error of an interpolant, as a share of a row's size at the end of the step. */
    private static final double INTERPOLANT_ROUNDING = 1e-13;

    /** How many of the smallest steps a row may lie from zero and still count as arriving there. */
    private static final double STEPS_TO_ZERO = 1000;

    private final CompiledMethod compiled;
    private final Lanes lanes;
    private final Trajectory recordForm;
    private final StepWorkspace workspace;
    private final DenseStepper stepper;
    private final FirstStep firstStep;
    private final Progress[] progress;
    private final double[] finalState;
    private @Nullable Duration wallTime;
    private long started;
    private int running;
    private int accepted;

    /** The lanes whose rates at the start of the next step are not known. */
    private int stale;

    Integrator(CompiledMethod compiled, EquationInputs equationInputs) {
        this.compiled = compiled;
        recordForm = compiled.newTrajectory();
        workspace = new StepWorkspace(compiled.rates(), equationInputs, recordForm.recordSize());
        lanes = workspace.lanes;
        stepper = compiled.newStepper(workspace);
        firstStep = new FirstStep(workspace, compiled.errorOrder());
        progress = new Progress[lanes.count()];
        Arrays.setAll(progress, lane -> new Progress());
        finalState = lanes.allocate(workspace.size);
    }

    /** The state of each running lane. */
    public double[] state() {
        return workspace.state;
    }

    /** The last state of each lane that has ended. */
    public double[] finalState() {
        return finalState;
    }

    public Progress progress(int lane) {
        return progress[lane];
    }

    public int running() {
        return running;
    }

    /** The signed size of the lane's last attempt. */
    public double stepSize(int lane) {
        return workspace.stepSize(lane);
    }

    /** Where the lane's last attempt ends. */
    public double stepEnd(int lane) {
        return workspace.stepEnd(lane);
    }

    /** The first equations take the tolerances that the solver has for {@code names}, and the rest its general ones. */
    public void start(Solver solver, List<String> names, int active) {
        wallTime = solver.wallTime().orElse(null);
        started = System.nanoTime();
        running = active;
        workspace.prepare(active);
        stepper.prepare(active);
        for (int row = 0; row < workspace.size; row++) {
            if (row < names.size()) {
                workspace.setTolerances(row, solver.rtol(names.get(row)), solver.atol(names.get(row)));
            } else {
                workspace.setTolerances(row, solver.rtol(), solver.atol());
            }
        }
        Arrays.fill(workspace.clock, 0);
        Arrays.fill(workspace.lastLogError, StepWorkspace.SMALLEST_LOG_ERROR);
        restart(active);
    }

    /** Multiplies a started lane's absolute tolerances, but for those of the rows from one up to another. */
    public void scaleTolerance(int lane, int keptFrom, int keptTo, double factor) {
        for (int row = 0; row < workspace.size; row++) {
            if (row < keptFrom || row >= keptTo) {
                workspace.scaleAbsoluteTolerance(row, lane, factor);
            }
        }
    }

    /** Takes note that these lanes' times, states or equations have changed. */
    public void restart(int changed) {
        stale |= changed;
        for (int set = changed & running; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            stepper.restart(lane);
            int row = workspace.firstNonFinite(workspace.state, lane);
            if (row >= 0) {
                end(lane, Status.FAILED, diagnosis(lane).nonFiniteState(row));
            }
        }
    }

    /** Tries one step in every running lane, and returns the lanes in which it was good enough. */
    public int attempt() {
        accepted = 0;
        if ((stale & running) != 0) {
            evaluateAfresh();
        }
        if (running == 0) {
            return 0;
        }
        for (int set = running; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            workspace.setClock(lane, progress[lane].time(), progress[lane].nextTime());
        }
        stepper.attempt(running);
        for (int set = running; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            if (isGoodEnough(lane)) {
                accepted |= 1 << lane;
            }
        }
        return accepted;
    }

    private boolean isGoodEnough(int lane) {
        double error = workspace.squaredError(lane);
        return progress[lane].adapts() ? error <= 1 : !Double.isNaN(error);
    }

    /** Covers every running lane, since SIMD code overwrites the neighbours of the stale ones anyway. */
    private void evaluateAfresh() {
        int withoutProposal = 0;
        for (int set = running; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            workspace.setClock(lane, progress[lane].time(), progress[lane].time());
            if (progress[lane].proposal() == 0) {
                withoutProposal |= 1 << lane;
            }
        }
        workspace.evaluateStart(running);
        for (int set = stale & running; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            int row = workspace.firstNonFinite(workspace.rates, lane);
            if (row >= 0) {
                end(lane, Status.FAILED, diagnosis(lane).nonFiniteRate(row));
            }
        }
        stale = 0;
        if ((withoutProposal & running) != 0) {
            firstStep.choose(progress, withoutProposal & running);
        }
    }

    /** The interpolants of the steps just accepted, as {@link Trajectory} records. Call it before {@link #commit}. */
    public double[] interpolants() {
        if (accepted != 0) {
            stepper.interpolate(accepted);
        }
        return workspace.record;
    }

    /** The array that {@link #interpolants} fills. */
    public double[] records() {
        return workspace.record;
    }

    /** For each quadrature node, the array that holds its byproducts between {@link #integrate} and {@link #commit}. */
    public List<double[]> byproducts() {
        return stepper.byproducts();
    }

    /** The group of a step's calls. Only its own sequences can read the {@link #byproducts}. */
    public CallGroup calls() {
        return workspace.calls;
    }

    /** Makes {@link #byproducts} valid for the steps just accepted. */
    public void integrate() {
        stepper.integrate(accepted);
    }

    /** Moves the accepted lanes on. */
    public void commit() {
        for (int set = running; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            boolean isStuck = (accepted & (1 << lane)) != 0 ? accept(lane) : reject(lane);
            if (progress[lane].finished()) {
                continue;
            }
            if (isStuck) {
                progress[lane].endEarly(Status.FAILED, diagnosis(lane).stuck());
            } else if (progress[lane].overBudget()) {
                progress[lane].endEarly(Status.FAILED, diagnosis(lane).overBudget());
            }
        }
        stepper.commit(accepted, running & ~accepted);
    }

    /** Returns whether the lane is stuck. */
    private boolean accept(int lane) {
        progress[lane].accept(workspace.stepEnd(lane), workspace.growthFactor(lane));
        workspace.rememberError(lane);
        return progress[lane].stalled();
    }

    /** Returns whether the lane is stuck. */
    private boolean reject(int lane) {
        progress[lane].reject(workspace.stepEnd(lane), workspace.growthFactor(lane));
        if (!progress[lane].adapts()) {
            return true;
        }
        if (progress[lane].stalled() && landOnZero(lane)) {
            progress[lane].propose(0);
            stale |= 1 << lane;
            return false;
        }
        return progress[lane].stalled();
    }

    /**
     * For a lane whose steps have shrunk to nothing because they leave the model's domain: sets to zero each row that is
     * about to get there, and tells whether there was one. A tank that drains as the root of its level empties in a finite
     * time and stays empty, but no step can land on that zero exactly.
     */
    private boolean landOnZero(int lane) {
        if (!Double.isNaN(workspace.squaredError(lane))) {
            return false;
        }
        double reach = STEPS_TO_ZERO * Math.abs(workspace.stepSize(lane));
        boolean landed = false;
        for (int row = 0; row < workspace.equations.states().size(); row++) {
            int at = lanes.at(row, lane);
            double timeToZero = -progress[lane].direction() * workspace.state[at] / workspace.rates[at];
            if (timeToZero > 0 && timeToZero <= reach) {
                workspace.state[at] = 0;
                landed = true;
            }
        }
        return landed;
    }

    /**
     * Whether the lane's last step, just committed, would have been too inaccurate had it ended at this time within it. Its
     * error was measured against the states at its end, which past a switch may be far larger than any that the run has.
     */
    public boolean overreached(int lane, double time) {
        return progress[lane].adapts() && errorIfCut(lane, time) > TOLERATED_ERROR_OF_CUT;
    }

    /** A bound on the committed step's error, were it measured against the states up to a time within it. */
    private double errorIfCut(int lane, double time) {
        double[] atStart = workspace.next;
        double[] atCut = workspace.nextRates;
        recordForm.evaluateLane(lanes, workspace.record, lane, workspace.stepStart(lane), atStart);
        recordForm.evaluateLane(lanes, workspace.record, lane, time, atCut);
        double error = Math.sqrt(workspace.squaredError(lane));
        double worst = 0;
        for (int row = 0; row < workspace.size; row++) {
            int at = lanes.at(row, lane);
            double magnitude = Math.max(Math.abs(atStart[at]), Math.abs(atCut[at]));
            double rounding = INTERPOLANT_ROUNDING * (Math.abs(workspace.state[at]) - magnitude);
            double bound = error * workspace.allowedError(row, lane) + rounding;
            worst = Math.max(worst, bound / workspace.allowedError(row, lane, magnitude));
        }
        return worst;
    }

    /** Ends the lanes that have arrived or cannot go on. */
    public void settle() {
        boolean late = wallTime != null
                && Duration.ofNanos(System.nanoTime() - started).compareTo(wallTime) > 0;
        for (int set = running; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            if (progress[lane].finished() || progress[lane].status() != Status.OK) {
                end(lane, progress[lane].status(), progress[lane].message());
            } else if (late) {
                end(lane, Status.FAILED, "the wall-time budget ran out at t = " + progress[lane].time());
            }
        }
    }

    /** Ends a running lane. */
    public void end(int lane, Status status, String reason) {
        progress[lane].endEarly(status, reason);
        lanes.copy(workspace.state, finalState, lane);
        workspace.setClock(lane, progress[lane].time(), progress[lane].time());
        running &= ~(1 << lane);
    }

    /** Takes up lanes that have ended well, from their final states. */
    public void resume(int ended) {
        for (int set = ended & ~running; set != 0; set &= set - 1) {
            lanes.copy(finalState, workspace.state, Lanes.lowest(set));
        }
        stale |= ended;
        running |= ended;
    }

    /** Saves or restores all that the next steps depend on. A solve that is taken again has no wall-time budget, so that it ends alike. */
    public void exchange(Snapshot snapshot) {
        running = snapshot.exchange(running);
        stale = snapshot.exchange(stale);
        workspace.exchange(snapshot);
        stepper.exchange(snapshot);
        for (int lane = 0; lane < progress.length; lane++) {
            progress[lane].exchange(snapshot, (running & (1 << lane)) != 0);
        }
        if (snapshot.isRestoring()) {
            wallTime = null;
        }
    }

    private StepDiagnosis diagnosis(int lane) {
        return new StepDiagnosis(compiled.algorithm().name(), stepper, workspace, progress[lane], lane);
    }
}
