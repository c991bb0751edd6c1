package dev.costate.ode;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What a simulation keeps of each run. It never changes the steps taken. */
public final class Saving implements Serializable {
    private static final int MAX_TIMES = 100_000_000;

    /** Every so many steps are saved; 0 for none. */
    private final int stride;

    private final double interval;
    private final double @Nullable [] times;
    private final boolean dense;

    private Saving(int stride, double interval, double @Nullable [] times, boolean dense) {
        this.stride = stride;
        this.interval = interval;
        this.times = times;
        this.dense = dense;
    }

    /** The start, the end of every step, and both sides of every jump. */
    public static Saving steps() {
        return steps(1);
    }

    /** The start, the end of every n-th step and of the last, and both sides of every jump. */
    public static Saving steps(int n) {
        if (n < 1) {
            throw new ModelException("steps are saved every 1 or more, not every " + n);
        }
        return new Saving(n, 0, null, false);
    }

    /** The start and the stop. Choose it for large ensembles. */
    public static Saving ends() {
        return new Saving(0, 0, null, false);
    }

    /** The start, every interval after it, and the stop. */
    public static Saving every(double interval) {
        if (!(interval > 0 && Double.isFinite(interval))) {
            throw new ModelException("the saving interval must be a positive number, not " + interval);
        }
        return new Saving(0, interval, null, false);
    }

    /** These times, in the order in which the run reaches them. A repeated time gives a repeated row. */
    public static Saving at(double... times) {
        double[] sorted = times.clone();
        Arrays.sort(sorted);
        return new Saving(0, 0, sorted, false);
    }

    /** Also keeps every step's interpolant, so that {@link Run#at} works. */
    public Saving dense() {
        return new Saving(stride, interval, times, true);
    }

    /** Whether a run that stops early saves that moment, in place of the end of its span. */
    public boolean savesStop() {
        return times == null;
    }

    public boolean isDense() {
        return dense;
    }

    public boolean savesEachStep() {
        return stride > 0;
    }

    /** Whether it saves the end of the step with this number, counted from 1. */
    public boolean savesStep(long step) {
        return stride > 0 && step % stride == 0;
    }

    /**
     * The times to save that are known before the run.
     *
     * @throws ModelException if one lies outside the span
     */
    public double[] times(double start, double stop) {
        if (times != null) {
            return listed(times, start, stop);
        }
        if (stride > 0 || start == stop) {
            return new double[] {start};
        }
        return interval == 0 ? new double[] {start, stop} : spaced(start, stop);
    }

    private static double[] listed(double[] sorted, double start, double stop) {
        double[] ordered = new double[sorted.length];
        for (int i = 0; i < ordered.length; i++) {
            ordered[i] = sorted[stop < start ? sorted.length - 1 - i : i];
            if (!(ordered[i] >= Math.min(start, stop) && ordered[i] <= Math.max(start, stop))) {
                throw new ModelException(
                        "the save time " + ordered[i] + " lies outside the span " + start + " to " + stop);
            }
        }
        return ordered;
    }

    /** Counts in decimal, so that the fourth time at intervals of 0.1 is 0.3 and not 0.30000000000000004. */
    private double[] spaced(double start, double stop) {
        double intervals = Math.max(1, Math.ceil(Math.abs(stop - start) / interval * (1 - 1e-12)));
        if (intervals > MAX_TIMES) {
            throw new ModelException("saving every " + interval + " from " + start + " to " + stop + " gives more than "
                    + MAX_TIMES + " times");
        }
        double[] spaced = new double[(int) intervals + 1];
        BigDecimal step = BigDecimal.valueOf(Math.copySign(interval, stop - start));
        BigDecimal time = BigDecimal.valueOf(start);
        int count = 0;
        while (count < intervals) {
            boolean reachesStop = (stop - time.doubleValue()) * step.signum() <= 0;
            if (reachesStop) {
                break;
            }
            spaced[count++] = time.doubleValue();
            time = time.add(step);
        }
        spaced[count] = stop;
        return Arrays.copyOf(spaced, count + 1);
    }
}
