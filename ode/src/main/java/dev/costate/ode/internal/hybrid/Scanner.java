package dev.costate.ode.internal.hybrid;

import java.util.List;

/**
 * Finds the first time in a step at which any watch leaves its cell.
 *
 * <p>It samples a window, and passes each gap between samples in which the bending of the samples leaves no room for a
 * hidden pair of crossings. Any other gap becomes a window of its own.
 *
 * <p>Just after a crossing, an argument lies on the edge of its cell, to either side by rounding. Until it has been seen
 * clear of the edge, only moving further out than it began, by more than that noise, counts as leaving.
 */
final class Scanner {
    private static final int NODES = StepSampler.NODES.length;

    /** Each level narrows the window about eightfold, and its bending by the square of that. */
    private static final int LEVELS = 10;

    private static final int MOST_WINDOWS = 1_000_000;

    /** An interpolant's rounding, as a share of how much it varies over the step. */
    private static final double NOISE = 1e-13;

    /** After {@link #find}, the cell in which each watch goes on. */
    final double[] entered;

    /** After {@link #find}, whether each watch was seen clear of its cell's edges. */
    final boolean[] cleared;

    private final Watch[] watches;
    private final StepSampler sampler;
    private final double[][][] windows;
    private final double[] noise;
    private final double[] startDepth;
    private final double[] inner;
    private final double[] outer;
    private final double[] trial;
    private double[] cells = new double[0];
    private int lane;
    private double origin;
    private double tolerance;
    private int windowsLeft;
    private int restless;

    Scanner(List<Watch> watches, StepSampler sampler) {
        this.watches = watches.toArray(new Watch[0]);
        this.sampler = sampler;
        int count = watches.size();
        windows = new double[LEVELS][NODES][count];
        entered = new double[count];
        cleared = new boolean[count];
        noise = new double[count];
        startDepth = new double[count];
        inner = new double[count];
        outer = new double[count];
        trial = new double[count];
    }

    /**
     * The time of the first crossing, or NaN if there is none. Crossings that follow within the tolerance are part of it.
     *
     * @param sampled whether the sampler holds this very window already
     */
    double find(int lane, double[] cells, double from, double to, double tolerance, boolean sampled) {
        this.lane = lane;
        this.cells = cells;
        this.tolerance = tolerance;
        origin = from;
        windowsLeft = MOST_WINDOWS;
        double[][] samples = windows[0];
        if (sampled) {
            sampler.readWindow(lane, samples);
        } else {
            sampleWindow(samples, from, to, 0, NODES);
        }
        for (int w = 0; w < watches.length; w++) {
            double spread = 0;
            for (double[] sample : samples) {
                double change = Math.abs(sample[w] - samples[0][w]);
                spread = change > spread && change < Double.POSITIVE_INFINITY ? change : spread;
            }
            noise[w] = NOISE * spread;
            double depth = depth(w, samples[0][w]);
            startDepth[w] = depth < 0 ? depth : 0;
            cleared[w] = depth > noise[w];
            entered[w] = cells[w];
        }
        return scan(0, from, to);
    }

    /** The watch that varied too fast for the last search to finish, or -1. */
    int tooFast() {
        return windowsLeft < 0 ? restless : -1;
    }

    private void sampleWindow(double[][] samples, double from, double to, int firstNode, int endNode) {
        for (int node = firstNode; node < endNode; node++) {
            sampler.sample(lane, StepSampler.time(from, to, node), samples[node]);
        }
    }

    private double scan(int level, double from, double to) {
        double[][] samples = windows[level];
        for (int gap = 0; gap < NODES - 1 && windowsLeft >= 0; gap++) {
            double left = StepSampler.time(from, to, gap);
            double right = StepSampler.time(from, to, gap + 1);
            if (level + 1 < LEVELS && Math.abs(right - left) > tolerance && isDoubtful(samples, gap)) {
                windowsLeft--;
                double[][] finer = windows[level + 1];
                System.arraycopy(samples[gap], 0, finer[0], 0, watches.length);
                System.arraycopy(samples[gap + 1], 0, finer[NODES - 1], 0, watches.length);
                sampleWindow(finer, left, right, 1, NODES - 1);
                double found = scan(level + 1, left, right);
                if (!Double.isNaN(found)) {
                    return found;
                }
            } else if (anyOutside(samples[gap + 1])) {
                System.arraycopy(samples[gap], 0, inner, 0, watches.length);
                System.arraycopy(samples[gap + 1], 0, outer, 0, watches.length);
                return conclude(narrow(left, right), right - left);
            } else {
                noteClearance(samples[gap + 1]);
            }
        }
        return Double.NaN;
    }

    /** A parabola sags by an eighth of its second difference, so these bounds have a margin of four. */
    private boolean isDoubtful(double[][] samples, int gap) {
        for (int w = 0; w < watches.length; w++) {
            if (watches[w].isTime()) {
                continue;
            }
            double left = samples[gap][w];
            double right = samples[gap + 1][w];
            double bend = 0;
            for (int node = Math.max(1, gap - 1); node <= Math.min(NODES - 2, gap + 2); node++) {
                double difference = Math.abs(slope(samples, node, w) - slope(samples, node - 1, w)) / (NODES - 1);
                bend = difference > bend ? difference : bend;
            }
            if (bend > noise[w] + 16 * Math.ulp(left)
                    && Math.abs(right - left) < 2 * bend
                    && Math.min(depth(w, left), depth(w, right)) < bend / 2) {
                restless = w;
                return true;
            }
        }
        return false;
    }

    private static double slope(double[][] samples, int gap, int w) {
        return (samples[gap + 1][w] - samples[gap][w]) / (StepSampler.NODES[gap + 1] - StepSampler.NODES[gap]);
    }

    /** The Illinois method, with a bisection whenever three trials fail to halve the bracket. It returns the outer end. */
    private double narrow(double left, double right) {
        double inside = left;
        double outside = right;
        double innerWeight = 1;
        double outerWeight = 1;
        double earlierWidth = Double.POSITIVE_INFINITY;
        int lastMoved = 0;
        for (int trials = 0; ; trials++) {
            double width = Math.abs(outside - inside);
            double resolution = Math.max(Math.ulp(Math.max(Math.abs(inside), Math.abs(outside))), tolerance / 1024);
            if (width <= resolution) {
                return outside;
            }
            boolean slow = trials % 4 == 3 && width > earlierWidth / 2;
            earlierWidth = trials % 4 == 0 ? width : earlierWidth;
            double share = slow ? 0.5 : firstRoot(innerWeight, outerWeight);
            double advance = width <= 2 * resolution
                    ? width / 2
                    : Math.max(resolution, Math.min(width - resolution, share * width));
            double time = inside + Math.copySign(advance, outside - inside);
            sampler.sample(lane, time, trial);
            boolean beyond = anyOutside(trial);
            System.arraycopy(trial, 0, beyond ? outer : inner, 0, trial.length);
            if (beyond) {
                outside = time;
            } else {
                inside = time;
                noteClearance(trial);
            }
            innerWeight = beyond && lastMoved > 0 ? innerWeight / 2 : 1;
            outerWeight = !beyond && lastMoved < 0 ? outerWeight / 2 : 1;
            lastMoved = beyond ? 1 : -1;
        }
    }

    /** The share of the bracket at which the earliest secant meets an edge. */
    private double firstRoot(double innerWeight, double outerWeight) {
        double first = 1;
        for (int w = 0; w < watches.length; w++) {
            if (isOutside(w, outer[w])) {
                double edge = watches[w].cells().edge(outer[w] > inner[w] ? cells[w] + 1 : cells[w]);
                double near = innerWeight * (inner[w] - edge);
                double share = near / (near - outerWeight * (outer[w] - edge));
                first = Math.min(first, cleared[w] && share >= 0 && share <= 1 ? share : 0.5);
            }
        }
        return first;
    }

    /** Fills {@link #entered}. */
    private double conclude(double time, double direction) {
        sampler.sample(lane, time + Math.copySign(tolerance, direction), trial);
        int leftTheEdge = -1;
        for (int w = 0; w < watches.length; w++) {
            boolean later = isOutside(w, trial[w]);
            if (later || isOutside(w, outer[w])) {
                // What lies just past a crossing may be outside the guard's domain, and the crossing still counts.
                entered[w] = watches[w]
                        .cells()
                        .cellOf(later && !(Double.isNaN(trial[w]) && isOutside(w, outer[w])) ? trial[w] : outer[w]);
                entered[w] = watches[w].isEvent() && entered[w] == 0 ? -cells[w] : entered[w];
                leftTheEdge = cleared[w] || Double.isNaN(entered[w] + cells[w]) ? leftTheEdge : w;
            }
        }
        if (leftTheEdge < 0) {
            return time;
        }
        double onset = onset(leftTheEdge, time);
        for (int w = 0; w < watches.length && Math.abs(time - onset) > tolerance; w++) {
            entered[w] = w == leftTheEdge ? entered[w] : cells[w];
        }
        return onset;
    }

    /** Where a watch that never cleared its edge began to move out, which is earlier than where it outgrew the noise. */
    private double onset(int w, double known) {
        double inside = origin;
        double outside = known;
        while (Math.abs(outside - inside) > tolerance / 2) {
            double time = (inside + outside) / 2;
            sampler.sample(lane, time, trial);
            if (depth(w, trial[w]) < startDepth[w]) {
                outside = time;
            } else {
                inside = time;
            }
        }
        return outside;
    }

    private boolean anyOutside(double[] sample) {
        for (int w = 0; w < watches.length; w++) {
            if (isOutside(w, sample[w])) {
                return true;
            }
        }
        return false;
    }

    private boolean isOutside(int w, double value) {
        return !watches[w].isTime()
                && !Partition.same(watches[w].cells().cellOf(value), cells[w])
                && (cleared[w] || !(depth(w, value) >= startDepth[w] - noise[w]));
    }

    private void noteClearance(double[] sample) {
        for (int w = 0; w < watches.length; w++) {
            cleared[w] = cleared[w] || depth(w, sample[w]) > noise[w];
        }
    }

    private double depth(int w, double value) {
        return watches[w].cells().depth(cells[w], value);
    }
}
