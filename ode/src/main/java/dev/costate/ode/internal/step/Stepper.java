package dev.costate.ode.internal.step;

import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Solver;
import java.util.Arrays;
import java.util.Locale;

/**
 * Advances a set of lanes, each with its own time, step and fate. A lane's steps depend on nothing in the others.
 *
 * <p>Fill {@link #state} and reset each lane's {@link #progress}; call {@link #start}; then alternate {@link #attempt} and
 * {@link #commit} while any lane is running.
 */
public final class Stepper {
    private final Lanes lanes;
    private final Dynamics dynamics;
    private final RungeKutta method;
    private final FirstStep firstStep;
    private final Progress[] progress;
    private final double[] finalState;
    private long maxSteps;
    private int running;
    private int accepted;

    public Stepper(StepKernels kernels, Dynamics dynamics) {
        this.dynamics = dynamics;
        lanes = kernels.lanes;
        method = new RungeKutta(kernels, dynamics);
        firstStep = new FirstStep(method, kernels);
        progress = new Progress[lanes.count()];
        Arrays.setAll(progress, lane -> new Progress());
        finalState = lanes.allocate(kernels.size);
    }

    /** The state of each running lane. */
    public double[] state() {
        return method.state;
    }

    /** The last good state of each lane that has ended. */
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
        return method.clock[lanes.at(StepKernels.SIZE, lane)];
    }

    public void start(Solver solver, int active) {
        maxSteps = solver.maxSteps();
        running = active;
        Arrays.fill(method.tolerances, solver.atol());
        Arrays.fill(method.tolerances, lanes.at(0, 0), lanes.at(1, 0), solver.rtol());
        Arrays.fill(method.clock, 0);
        int unguessed = 0;
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            progress[lane].fixStep(solver.fixedStep());
            unguessed |= progress[lane].proposal() == 0 ? 1 << lane : 0;
            method.setClock(lane, progress[lane].time(), progress[lane].time());
            method.memory[lanes.at(0, lane)] = StepKernels.SMALLEST_LOG_ERROR;

            if (!failIfNonFinite(method.state, lane, "") && progress[lane].finished()) {
                end(lane);
            }
        }
        if (running != 0) {
            method.evaluateStart(running);
        }
        for (int set = running; set != 0; set &= set - 1) {
            failIfNonFinite(method.rates[0], Lanes.lowest(set), "the rate of ");
        }
        if ((unguessed & running) != 0) {
            firstStep.choose(progress, unguessed & running);
        }
    }

    /** Multiplies a started lane's absolute tolerance. */
    public void scaleTolerance(int lane, double factor) {
        for (int at = lanes.at(1, lane); at < method.tolerances.length; at += lanes.count()) {
            method.tolerances[at] *= factor;
        }
    }

    /** Tries one step in every running lane, and returns the lanes in which it was good enough. */
    public int attempt() {
        for (int set = running; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            method.setClock(lane, progress[lane].time(), progress[lane].nextTime());
        }
        method.attempt(running);
        int good = 0;
        for (int set = running; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            double error = method.verdict[lanes.at(StepKernels.ERROR, lane)];
            good |= (progress[lane].adapts() ? error <= 1 : !Double.isNaN(error)) ? 1 << lane : 0;
        }
        accepted = good;
        return good;
    }

    /** The interpolants of the steps just accepted, as {@link Trajectory} records. Call it before {@link #commit}. */
    public double[] interpolants() {
        if (accepted != 0) {
            method.interpolate(accepted);
        }
        return method.record;
    }

    /** Moves the accepted lanes on, and ends the lanes that have arrived or cannot go on. */
    public void commit() {
        for (int set = running; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            double end = method.clock[lanes.at(StepKernels.END, lane)];
            double factor = method.verdict[lanes.at(StepKernels.FACTOR, lane)];
            Progress lanesProgress = progress[lane];
            boolean good = (accepted & (1 << lane)) != 0;
            if (good) {
                lanesProgress.accept(end, factor);
                method.memory[lanes.at(0, lane)] = method.verdict[lanes.at(StepKernels.LOG_ERROR, lane)];
            } else {
                lanesProgress.reject(end, factor);
            }
            boolean stuck = lanesProgress.stalled() || !(good || lanesProgress.adapts());
            if (!lanesProgress.finished()
                    && (stuck || lanesProgress.accepted() + lanesProgress.rejected() >= maxSteps)) {
                lanesProgress.fail(diagnose(lane, stuck));
            }
        }
        method.commit(accepted, running & ~accepted);
        for (int set = running; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            if (progress[lane].finished() || progress[lane].failure() != null) {
                end(lane);
            }
        }
    }

    /** Ends a running lane for a reason of the caller's. */
    public void fail(int lane, String reason) {
        progress[lane].fail(reason);
        end(lane);
    }

    private void end(int lane) {
        lanes.copy(method.state, finalState, lane);
        method.setClock(lane, progress[lane].time(), progress[lane].time());
        running &= ~(1 << lane);
    }

    private boolean failIfNonFinite(double[] array, int lane, String prefix) {
        int row = method.firstNonFinite(array, lane);
        if (row >= 0) {
            fail(
                    lane,
                    prefix + dynamics.describe(row) + " is " + array[lanes.at(row, lane)] + " at the start, t = "
                            + progress[lane].time());
        }
        return row >= 0;
    }

    private String diagnose(int lane, boolean stuck) {
        int row = method.worstRow(lane);
        String culprit = dynamics.describe(row);
        String when = " at t = " + progress[lane].time();
        if (!stuck) {
            return String.format(
                    Locale.ROOT,
                    "the budget of %d steps ran out%s, with steps of %.3g limited by %s",
                    maxSteps,
                    when,
                    Math.abs(stepSize(lane)),
                    culprit);
        }
        double value = method.state[lanes.at(row, lane)];
        if (Double.isNaN(method.verdict[lanes.at(StepKernels.ERROR, lane)])) {
            return String.format(
                    Locale.ROOT,
                    "%s or its rate stops being finite just after t = %s, where it is %.6g",
                    culprit,
                    progress[lane].time(),
                    value);
        }
        return String.format(
                Locale.ROOT,
                "blow-up or a singularity%s: the step shrank to nothing, and %s is %.6g",
                when,
                culprit,
                value);
    }
}
