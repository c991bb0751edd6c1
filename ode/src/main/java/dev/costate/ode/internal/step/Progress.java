package dev.costate.ode.internal.step;

import org.jspecify.annotations.Nullable;

/** How far one lane has come, and the choice of its next step. */
public final class Progress {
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
    private boolean justRejected;
    private long accepted;
    private long rejected;
    private @Nullable String failure;

    /** Readies the lane for a run. With a first step of 0 the stepper chooses one. */
    public void reset(double start, double stop, double firstStep) {
        this.start = start;
        this.stop = stop;
        time = start;
        limit = stop;
        proposal = Math.abs(firstStep);
        justRejected = false;
        accepted = 0;
        rejected = 0;
        failure = null;
    }

    /** Keeps the next step from passing this time, which lies between the present and the stop. */
    public void limit(double limit) {
        this.limit = limit;
    }

    public double time() {
        return time;
    }

    public long accepted() {
        return accepted;
    }

    public long rejected() {
        return rejected;
    }

    /** Why the lane gave up, or null. */
    public @Nullable String failure() {
        return failure;
    }

    void fail(String reason) {
        failure = reason;
    }

    boolean finished() {
        return time == stop;
    }

    double remaining() {
        return stop - time;
    }

    double proposal() {
        return proposal;
    }

    void propose(double size) {
        proposal = Math.max(size, 100 * smallestStep());
    }

    void fixStep(double size) {
        fixedStep = size;
        proposal = size > 0 ? size : proposal;
    }

    boolean adapts() {
        return fixedStep == 0;
    }

    /** Whether the step has shrunk to where time can barely tell its two ends apart. */
    boolean stalled() {
        return proposal < smallestStep();
    }

    private double smallestStep() {
        return Math.max(4 * Math.ulp(time), 1e-290);
    }

    /** Where a step of this size ends, if it may not pass the limit. */
    double reach(double size) {
        return size >= Math.abs(limit - time) ? limit : time + Math.copySign(size, stop - start);
    }

    /** Where the next step ends. Fixed steps count from the start, so that rounding does not build up. */
    double nextTime() {
        if (adapts()) {
            return reach(
                    !justRejected && STRETCH * proposal >= Math.abs(limit - time)
                            ? Double.POSITIVE_INFINITY
                            : proposal);
        }
        double onGrid = start + Math.copySign((accepted + 1) * fixedStep, stop - start);
        return (stop - onGrid) * Math.signum(stop - start) <= 1e-9 * fixedStep ? stop : onGrid;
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
}
