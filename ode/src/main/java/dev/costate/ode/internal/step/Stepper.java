package dev.costate.ode.internal.step;

import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Solver;
import dev.costate.ode.Status;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Advances a set of lanes, each with its own time, step and fate. A lane's steps depend on nothing in the others.
 *
 * <p>Fill {@link #state}, reset each lane's {@link #progress} and call {@link #start}. Then, while any lane is running,
 * call {@link #attempt}, {@link #commit} and {@link #settle}. After starting and after committing, a lane's time or state
 * may be changed, which {@link #restart} must be told.
 */
public final class Stepper {
    private final Lanes lanes;
    private final int size;
    private final Scheme scheme;
    private final IntFunction<String> descriptions;
    private final RungeKutta method;
    private final FirstStep firstStep;
    private final Progress[] progress;
    private final double[] finalState;
    private @Nullable Duration wallTime;
    private long started;
    private int running;
    private int accepted;
    /** Lanes whose rates at the start of the next step are not known. */
    private int stale;

    Stepper(Scheme scheme, Surroundings surroundings) {
        this.scheme = scheme;
        StepKernels kernels = scheme.steps;
        descriptions = scheme.equations.descriptions();
        lanes = kernels.lanes;
        size = kernels.size;
        method = new RungeKutta(scheme, surroundings);
        firstStep = new FirstStep(method, kernels);
        progress = new Progress[lanes.count()];
        Arrays.setAll(progress, lane -> new Progress());
        finalState = lanes.allocate(size);
    }

    /** The state of each running lane. */
    public double[] state() {
        return method.state;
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
        return method.clock[lanes.at(StepKernels.SIZE, lane)];
    }

    /** Where the lane's last attempt ends. */
    public double stepEnd(int lane) {
        return method.clock[lanes.at(StepKernels.END, lane)];
    }

    /** The first equations take the tolerances that the solver has for {@code names}, and the rest its general ones. */
    public void start(Solver solver, List<String> names, int active) {
        wallTime = solver.wallTime().orElse(null);
        started = System.nanoTime();
        running = active;
        method.prepare(active);
        for (int row = 0; row < size; row++) {
            boolean named = row < names.size();
            Arrays.fill(
                    method.tolerances,
                    lanes.at(row, 0),
                    lanes.at(row + 1, 0),
                    named ? solver.rtol(names.get(row)) : solver.rtol());
            Arrays.fill(
                    method.tolerances,
                    lanes.at(size + row, 0),
                    lanes.at(size + row + 1, 0),
                    named ? solver.atol(names.get(row)) : solver.atol());
        }
        Arrays.fill(method.clock, 0);
        Arrays.fill(method.memory, StepKernels.SMALLEST_LOG_ERROR);
        restart(active);
    }

    /** Multiplies a started lane's absolute tolerances, but for those of the rows from one up to another. */
    public void scaleTolerance(int lane, int keptFrom, int keptTo, double factor) {
        for (int row = 0; row < size; row++) {
            method.tolerances[lanes.at(size + row, lane)] *= row >= keptFrom && row < keptTo ? 1 : factor;
        }
    }

    /** Takes note that these lanes' times, states or equations have changed. */
    public void restart(int changed) {
        stale |= changed;
        for (int set = changed & running; set != 0; set &= set - 1) {
            for (int at = lanes.at(0, Lanes.lowest(set)); at < method.carry.length; at += lanes.count()) {
                method.carry[at] = 0;
            }
            failIfNonFinite(method.state, Lanes.lowest(set), "");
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
            method.setClock(lane, progress[lane].time(), progress[lane].nextTime());
        }
        method.attempt(running);
        for (int set = running; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            double error = method.verdict[lanes.at(StepKernels.ERROR, lane)];
            accepted |= (progress[lane].adapts() ? error <= 1 : !Double.isNaN(error)) ? 1 << lane : 0;
        }
        return accepted;
    }

    /** Covers every running lane, since SIMD code overwrites the neighbours of the stale ones anyway. */
    private void evaluateAfresh() {
        int unguessed = 0;
        for (int set = running; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            method.setClock(lane, progress[lane].time(), progress[lane].time());
            unguessed |= progress[lane].proposal() == 0 ? 1 << lane : 0;
        }
        method.evaluateStart(running);
        for (int set = stale & running; set != 0; set &= set - 1) {
            failIfNonFinite(method.rates[0], Lanes.lowest(set), "the rate of ");
        }
        stale = 0;
        if ((unguessed & running) != 0) {
            firstStep.choose(progress, unguessed & running);
        }
    }

    /** The interpolants of the steps just accepted, as {@link Trajectory} records. Call it before {@link #commit}. */
    public double[] interpolants() {
        if (accepted != 0) {
            method.interpolate(accepted);
        }
        return method.record;
    }

    /** The array that {@link #interpolants} fills. */
    public double[] records() {
        return method.record;
    }

    /** For each quadrature node, the array that holds its byproducts between {@link #integrate} and {@link #commit}. */
    public List<double[]> byproducts() {
        return List.of(method.byproducts).subList(0, scheme.quadratureWeights().length);
    }

    public double[] byproductsAtStart() {
        return method.byproducts[0];
    }

    /** Valid between {@link #attempt} and {@link #commit}. */
    public double[] byproductsAtEnd() {
        return method.byproducts[scheme.steps.tableau.last()];
    }

    /** Makes {@link #byproducts} valid for the steps just accepted. */
    public void integrate() {
        method.integrate(accepted);
    }

    /** Moves the accepted lanes on. */
    public void commit() {
        for (int set = running; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            double end = method.clock[lanes.at(StepKernels.END, lane)];
            double factor = method.verdict[lanes.at(StepKernels.FACTOR, lane)];
            boolean good = (accepted & (1 << lane)) != 0;
            if (good) {
                progress[lane].accept(end, factor);
                method.memory[lanes.at(0, lane)] = method.verdict[lanes.at(StepKernels.LOG_ERROR, lane)];
            } else {
                progress[lane].reject(end, factor);
            }
            boolean stuck = progress[lane].stalled() || !(good || progress[lane].adapts());
            if (!progress[lane].finished() && (stuck || progress[lane].overBudget())) {
                progress[lane].endEarly(Status.FAILED, Diagnosis.of(scheme, method, progress[lane], lane, stuck));
            }
        }
        method.commit(accepted, running & ~accepted);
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
        lanes.copy(method.state, finalState, lane);
        method.setClock(lane, progress[lane].time(), progress[lane].time());
        running &= ~(1 << lane);
    }

    /** Takes up lanes that have ended well, from their final states. */
    public void resume(int ended) {
        for (int set = ended & ~running; set != 0; set &= set - 1) {
            lanes.copy(finalState, method.state, Lanes.lowest(set));
        }
        stale |= ended;
        running |= ended;
    }

    /** Saves or restores all that the next steps depend on. A solve that is taken again has no wall-time budget, so that it ends alike. */
    public void exchange(Snapshot snapshot) {
        running = snapshot.exchange(running);
        stale = snapshot.exchange(stale);
        snapshot.exchange(method.state);
        snapshot.exchange(method.carry);
        snapshot.exchange(method.rates[0]);
        snapshot.exchange(method.byproducts[0]);
        snapshot.exchange(method.memory);
        for (int lane = 0; lane < progress.length; lane++) {
            progress[lane].exchange(snapshot, (running & (1 << lane)) != 0);
        }
        wallTime = snapshot.isRestoring() ? null : wallTime;
    }

    private void failIfNonFinite(double[] array, int lane, String prefix) {
        int row = method.firstNonFinite(array, lane);
        if (row >= 0) {
            String when = progress[lane].accepted() == 0 ? " at the start, t = " : " at t = ";
            end(
                    lane,
                    Status.FAILED,
                    prefix + descriptions.apply(row) + " is " + array[lanes.at(row, lane)] + when
                            + progress[lane].time() + (prefix.isEmpty() ? "" : method.traceNonFinite(0, lane)));
        }
    }
}
