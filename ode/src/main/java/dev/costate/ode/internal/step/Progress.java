package dev.costate.ode.internal.step;

import dev.costate.ode.Solver;
import dev.costate.ode.Status;

/** How far one lane has come, and the choice of its next step. */
public final class Progress {
    private static final long DEFAULT_BUDGET = 1_000_000;
    private static final double LEAST_FACTOR = 0.2;
    private static final double GREATEST_FACTOR = 10;
    /** A step stretches by up to this much to reach its limit, so that no sliver is left over. */
    private static final double STRETCH = 1.01;

    private double start;
    private double time;
    private double stop;
    private double limit;
    private double proposal;
    private double fixedStep;
    private double maxStep;
    private long maxSteps;
    private boolean justRejected;
    private long accepted;
    private long rejected;
    private long attemptsAtRenewal;
    private Status status = Status.OK;
    private String message = "";

    /** Readies the lane for a run. */
    public void reset(Solver solver, double start, double stop) {
        this.start = start;
        this.stop = stop;
        time = start;
        limit = stop;
        fixedStep = solver.fixedStep();
        maxStep = solver.maxStep();
        maxSteps = solver.maxSteps();
        proposal = fixedStep > 0 ? fixedStep : solver.initialStep();
        justRejected = false;
        accepted = 0;
        rejected = 0;
        attemptsAtRenewal = 0;
        status = Status.OK;
        message = "";
    }

    /** Keeps the next step from passing this time, which lies after the present and not after the stop. */
    public void limit(double limit) {
        this.limit = limit;
    }

    /** Suggests the size of the next adaptive step. */
    public void propose(double size) {
        if (adapts()) {
            proposal = Math.max(Math.abs(size), 100 * smallestStep());
        }
    }

    /** Moves to another time without a step, such as back into the step just taken. */
    public void rewind(double earlier) {
        time = earlier;
    }

    /** Starts the default step budget afresh, as at a clock tick. */
    public void renewBudget() {
        attemptsAtRenewal = accepted + rejected;
    }

    /** Notes the steps of a solver that keeps its own time, and has reached the stop. */
    public void arriveAfter(long steps) {
        time = stop;
        accepted = steps;
    }

    public double start() {
        return start;
    }

    public double time() {
        return time;
    }

    public double stop() {
        return stop;
    }

    /** 1 if time runs forward, or else -1. */
    public double direction() {
        return stop < start ? -1 : 1;
    }

    public long accepted() {
        return accepted;
    }

    public long rejected() {
        return rejected;
    }

    public Status status() {
        return status;
    }

    /** Why the lane ended early, or else empty. */
    public String message() {
        return message;
    }

    /** The integrator ends the lane when it next settles. */
    public void endEarly(Status how, String reason) {
        status = how;
        message = reason;
    }

    boolean finished() {
        return time == stop;
    }

    double proposal() {
        return proposal;
    }

    boolean adapts() {
        return fixedStep == 0;
    }

    long budget() {
        return maxSteps == 0 ? DEFAULT_BUDGET : maxSteps;
    }

    /** Whether the lane has used up its steps. */
    public boolean overBudget() {
        if (maxSteps > 0) {
            return accepted + rejected >= maxSteps;
        }
        return adapts() && accepted + rejected - attemptsAtRenewal >= DEFAULT_BUDGET;
    }

    /** Whether the step has shrunk to where time can barely tell its two ends apart. */
    boolean stalled() {
        return Math.min(proposal, maxStep) < smallestStep();
    }

    private double smallestStep() {
        return Math.max(4 * Math.ulp(time), 1e-290);
    }

    /** Where a step of this size ends, if it may not pass the limit. */
    double reach(double size) {
        return size >= Math.abs(limit - time) ? limit : time + size * direction();
    }

    /** Where the next step ends. Fixed steps keep to a grid from the start, so that rounding does not build up. */
    double nextTime() {
        if (adapts()) {
            double stretched = Math.min(justRejected ? proposal : STRETCH * proposal, maxStep + smallestStep());
            return stretched >= Math.abs(limit - time) ? limit : reach(Math.min(proposal, maxStep));
        }
        double slack = Math.max(1e-9 * fixedStep, 4 * Math.ulp(Math.abs(time) + Math.abs(start)));
        double onGrid =
                start + direction() * fixedStep * (Math.floor((Math.abs(time - start) + slack) / fixedStep) + 1);
        return (limit - onGrid) * direction() <= slack ? limit : onGrid;
    }

    void accept(double end, double factor) {
        if (adapts()) {
            double taken = Math.abs(end - time);
            double grown = taken * Math.max(LEAST_FACTOR, Math.min(factor, justRejected ? 1 : GREATEST_FACTOR));
            // A step cut short by its limit says nothing against the longer one that was proposed.
            proposal = end == limit && factor >= 1 ? Math.max(grown, proposal) : grown;
        }
        time = end;
        justRejected = false;
        accepted++;
    }

    /** A factor that is NaN, as after a trial outside the model's domain, shrinks the step the most. */
    void reject(double end, double factor) {
        proposal = Math.min(proposal, Math.abs(end - time)) * (factor > LEAST_FACTOR ? factor : LEAST_FACTOR);
        justRejected = true;
        rejected++;
    }

    /** A lane that is restored as running has not ended. */
    void exchange(Snapshot snapshot, boolean running) {
        time = snapshot.exchange(time);
        limit = snapshot.exchange(limit);
        proposal = snapshot.exchange(proposal);
        justRejected = snapshot.exchange(justRejected);
        accepted = snapshot.exchange(accepted);
        rejected = snapshot.exchange(rejected);
        attemptsAtRenewal = snapshot.exchange(attemptsAtRenewal);
        if (running && snapshot.isRestoring()) {
            endEarly(Status.OK, "");
        }
    }
}
