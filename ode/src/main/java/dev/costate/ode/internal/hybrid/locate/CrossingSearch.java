package dev.costate.ode.internal.hybrid.locate;

import dev.costate.ode.internal.hybrid.system.Partition;
import dev.costate.ode.internal.hybrid.system.RootFunction;

/**
 * One lane's search for the first time in a step at which a root function leaves its region. Arrays are by root
 * function.
 *
 * <p>Just after a crossing, a root function lies on the edge of its region, to either side by rounding. Until it has
 * been seen clear of the edge, only moving further out than it began, by more than that noise, counts as leaving.
 *
 * <p>The public methods begin a search and give its result. The rest is the working state of the {@link EventLocator}.
 */
public final class CrossingSearch {
    /** In place of the index of a root function. */
    public static final int NONE = -1;

    /**
     * A window in which a root function changes by less than this share of its distance from the edge is needlessly
     * short.
     */
    private static final double SLIGHT_CHANGE = 1e-3;

    /** Bounds that ask for so many halvings, with only needlessly short windows between them, are too loose to use. */
    private static final int MOST_IDLE_HALVINGS = 2000;

    final RootFunction[] functions;

    /** The regions that the lane is in. */
    final double[] regions;

    /** The region in which each root function goes on after the crossing. */
    final double[] entered;

    /** Whether each root function was seen clear of its region's edges. */
    final boolean[] cleared;

    /** The values at the start of the window. */
    final double[] atLeft;

    /** The values at the end of the window. */
    final double[] atRight;

    /** Whether the rounding of the states alone leaves the value unbounded at the start. */
    final boolean[] illConditioned;

    /** How far the first finite bounds of the search, usually those of the whole step, reached past the region. */
    final double[] stepOvershoot;

    /** Whether each root function is followed by samples, and not by bounds. */
    final boolean[] sampled;

    /** The time at which the search begins. */
    double from;

    /** The time at which the search ends. */
    double to;

    /** How close two times must be to count as one. */
    double tolerance;

    /** The start of the window under test. All before it is free of crossings. */
    double left;

    /** The end of the window, which is the smaller time in a run that goes backwards. */
    double right;

    /** How many windows have been tested. */
    int windows;

    /** Whether the window is what was left after halving one. */
    boolean halved;

    /** The time of the crossing, or NaN if there is none. Crossings that follow within the tolerance are part of it. */
    double time;

    /** The last time before the crossing at which all root functions were seen inside their regions. */
    double lastInside;

    /** The root function that varied too fast for the search to finish, or {@link #NONE}. */
    int tooFast;

    /** How much of each value may be the rounding of the interpolant. */
    private final double[] noise;

    /** The depth at the start if rounding left the value outside its region, which is negative; otherwise 0. */
    private final double[] startDepth;

    /** The halvings that each root function has asked for since it last changed noticeably within a window. */
    private final int[] idleHalvings;

    CrossingSearch(RootFunction[] functions, double[] regions) {
        this.functions = functions;
        this.regions = regions;
        entered = new double[functions.length];
        cleared = new boolean[functions.length];
        illConditioned = new boolean[functions.length];
        atLeft = new double[functions.length];
        atRight = new double[functions.length];
        stepOvershoot = new double[functions.length];
        noise = new double[functions.length];
        startDepth = new double[functions.length];
        sampled = new boolean[functions.length];
        idleHalvings = new int[functions.length];
    }

    /**
     * Sets up a search between two times, with the whole span as its first window. Times within the tolerance are one.
     */
    public void begin(double start, double end, double timeTolerance) {
        from = start;
        to = end;
        tolerance = timeTolerance;
        left = start;
        right = end;
        windows = 0;
        halved = false;
        time = Double.NaN;
        tooFast = NONE;
        for (int function = 0; function < regions.length; function++) {
            entered[function] = regions[function];
            cleared[function] = true;
            idleHalvings[function] = 0;
        }
    }

    public double from() {
        return from;
    }

    public double tolerance() {
        return tolerance;
    }

    /** The time of the first crossing, or NaN if there is none. */
    public double time() {
        return time;
    }

    /** The last time before the crossing at which all root functions were seen inside their regions. */
    public double lastInside() {
        return lastInside;
    }

    /** The root function that varied too fast for the search to finish, or {@link #NONE}. */
    public int tooFast() {
        return tooFast;
    }

    /** The region in which a root function goes on after the crossing. */
    public double entered(int function) {
        return entered[function];
    }

    /** Enters a crossing that is known without a search. */
    public void setEntered(int function, double region) {
        entered[function] = region;
    }

    /** Whether a root function is to go on in another region than the one that it is in now. */
    public boolean crosses(int function) {
        return !Partition.same(entered[function], regions[function]);
    }

    /**
     * Whether a root function was seen inside its region by more than its noise, and so did not just rest on the edge.
     */
    public boolean hasCleared(int function) {
        return cleared[function];
    }

    /** Takes note of where a root function begins, and of how much of that may be rounding. */
    void beginAt(int function, double value, double rounding) {
        atLeft[function] = value;
        illConditioned[function] = rounding == Double.POSITIVE_INFINITY;
        noise[function] = Double.isFinite(rounding) ? rounding : 0;
        double depth = depth(function, value);
        startDepth[function] = depth < 0 ? depth : 0;
        cleared[function] = depth > noise[function];
    }

    /** Whether a root function is searched at all. Switches on time are not, since steps end on their edges. */
    private boolean follows(int function) {
        return regions[function] != RootFunction.INACTIVE && !functions[function].isTime();
    }

    boolean followsByBounds(int function) {
        return !sampled[function] && follows(function);
    }

    boolean followsBySamples(int function) {
        return sampled[function] && follows(function);
    }

    /**
     * Counts a halving that a root function asked for, and says whether its bounds have turned out too loose to use.
     * Those of an unrolled iteration, such as Newton's, grow with every round while its value settles.
     */
    boolean noteHalving(int function) {
        idleHalvings[function]++;
        return !sampled[function] && idleHalvings[function] > MOST_IDLE_HALVINGS;
    }

    /** Takes note of how far the values moved in a window that is settled. */
    void noteChanges() {
        for (int function = 0; function < functions.length; function++) {
            double change = Math.abs(atRight[function] - atLeft[function]);
            if (follows(function) && change > SLIGHT_CHANGE * Math.abs(depth(function, atLeft[function]))) {
                idleHalvings[function] = 0;
            }
        }
    }

    double noise(int function) {
        return noise[function];
    }

    /** How far inside its region a value lies: negative outside it, and NaN if either is. */
    double depth(int function, double value) {
        return functions[function].partition().depth(regions[function], value);
    }

    /** How far a range of values reaches past what counts as inside the region. */
    double overshoot(int function, double lower, double upper) {
        double least = cleared[function] ? 0 : startDepth[function] - noise[function];
        return least - functions[function].partition().depth(regions[function], lower, upper);
    }

    /** Whether a value lies further out than the root function began. */
    boolean isBeyondStart(int function, double value) {
        return depth(function, value) < startDepth[function];
    }

    /** Whether a value counts as having left the region. A NaN has left every region but its own. */
    boolean isOutside(int function, double value) {
        if (!follows(function) || Partition.same(functions[function].partition().regionOf(value), regions[function])) {
            return false;
        }
        return cleared[function] || !isWithinNoiseOfStart(function, value);
    }

    private boolean isWithinNoiseOfStart(int function, double value) {
        return depth(function, value) >= startDepth[function] - noise[function];
    }

    /** Whether a value lies inside the region by more than the noise. */
    boolean isClear(int function, double value) {
        return depth(function, value) > noise[function];
    }

    boolean anyOutside(double[] sample) {
        for (int function = 0; function < functions.length; function++) {
            if (isOutside(function, sample[function])) {
                return true;
            }
        }
        return false;
    }

    /** Whether a root function has not been seen clear of its edge, and is still on it at the end of the window. */
    boolean anyStillOnEdge() {
        for (int function = 0; function < functions.length; function++) {
            if (isStillOnEdge(function)) {
                return true;
            }
        }
        return false;
    }

    /** Whether a sample shows one of the root functions that are still on their edges to be clear. */
    boolean clearsAny(double[] sample) {
        for (int function = 0; function < functions.length; function++) {
            if (isStillOnEdge(function) && isClear(function, sample[function])) {
                return true;
            }
        }
        return false;
    }

    private boolean isStillOnEdge(int function) {
        return follows(function)
                && !cleared[function]
                && !isClear(function, atRight[function])
                && !isOutside(function, atRight[function]);
    }

    /** Marks the root functions that a sample from before the crossing shows to be clear of their edges. */
    void noteClearance(double[] sample) {
        for (int function = 0; function < functions.length; function++) {
            cleared[function] = cleared[function] || (follows(function) && isClear(function, sample[function]));
        }
    }
}
