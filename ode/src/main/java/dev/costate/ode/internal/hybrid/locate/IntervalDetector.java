package dev.costate.ode.internal.hybrid.locate;

import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.hybrid.locate.BoundKernels.Quantity;

/**
 * Settles a window by bounds, which miss no crossing. A root function is settled if the bounds on its value lie within
 * its region, if those on its slope show it to be monotonic, or if those slopes cannot carry it out of the region and
 * back.
 */
final class IntervalDetector implements CrossingDetector {
    /**
     * A root function whose terms cancel, as those of a conserved energy do, can lie on its edge for good, and its
     * bounds would close in on it only in millions of windows. It is taken to follow its edge once their overshoot has
     * fallen to this share of that of the whole step, if both ends of the window are much nearer to the edge still.
     */
    private static final double CANCELLED_OVERSHOOT = 1e-4;

    /** How near to the edge the ends of such a window must be, as a share of the overshoot of its bounds. */
    private static final double CANCELLED_DEPTH = 1e-2;

    /** No window is short enough to bound a quotient of rounding errors. After this many, its ends are trusted. */
    private static final int MOST_WINDOWS_FOR_NOISE = 1000;

    private final StepBounds bounds;

    /** The indices of the root functions of this group. A member is a position in this array. */
    private final int[] functions;

    private final CrossingSearch[] searches;

    /** The lanes of the last screening that follow a root function of this group. */
    private int following;

    /** The lanes that the last screening did not settle. */
    private int unsettled;

    IntervalDetector(StepBounds bounds, CrossingSearch[] searches) {
        this.bounds = bounds;
        this.searches = searches;
        functions = bounds.functions;
    }

    @Override
    public void prepare(int active) {
        bounds.prepare(active);
    }

    @Override
    public int screen(int active) {
        following = 0;
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            if (followsAny(searches[lane])) {
                following |= 1 << lane;
                bounds.setWindow(lane, searches[lane].left, searches[lane].right);
            }
        }
        bounds.compute(Quantity.VALUE, following);

        unsettled = 0;
        for (int set = following; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            for (int member = 0; member < functions.length; member++) {
                if (!isPlainlyInside(lane, member)) {
                    unsettled |= 1 << lane;
                }
            }
        }
        return unsettled;
    }

    private boolean followsAny(CrossingSearch search) {
        for (int function : functions) {
            if (search.followsByBounds(function)) {
                return true;
            }
        }
        return false;
    }

    private boolean isPlainlyInside(int lane, int member) {
        CrossingSearch search = searches[lane];
        int function = functions[member];
        if (!search.followsByBounds(function)) {
            return true;
        }
        double lower = bounds.lower(Quantity.VALUE, member, lane);
        double upper = bounds.upper(Quantity.VALUE, member, lane);
        return search.functions[function].partition().depth(search.regions[function], lower, upper) > 0;
    }

    @Override
    public void measureStart(int active) {
        bounds.compute(Quantity.NOISE, active & following);
        for (int set = active & following; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            CrossingSearch search = searches[lane];
            for (int member = 0; member < functions.length; member++) {
                int function = functions[member];
                double noise =
                        (bounds.upper(Quantity.NOISE, member, lane) - bounds.lower(Quantity.NOISE, member, lane)) / 2;
                if (search.followsByBounds(function)) {
                    search.beginAt(function, search.atLeft[function], noise);
                }
            }
        }
    }

    @Override
    public void findSuspects(int active, int[] suspects) {
        bounds.compute(Quantity.SLOPE, active & unsettled);
        for (int set = active & unsettled; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            for (int member = 0; member < functions.length; member++) {
                if (!isPlainlyInside(lane, member) && !isSettled(lane, member)) {
                    suspects[lane] = functions[member];
                }
            }
        }
    }

    /** Whether the ends of the window tell all about a root function whose bounds reach an edge of its region. */
    private boolean isSettled(int lane, int member) {
        CrossingSearch search = searches[lane];
        int function = functions[member];
        double lower = bounds.lower(Quantity.VALUE, member, lane);
        double upper = bounds.upper(Quantity.VALUE, member, lane);
        if (Double.isNaN(search.regions[function])) {
            // The bounds are NaN if the value is undefined throughout.
            return Double.isNaN(search.atRight[function]) && Double.isNaN(lower + upper);
        }

        if (search.illConditioned[function] && search.windows > MOST_WINDOWS_FOR_NOISE) {
            return true;
        }

        double first = search.atLeft[function];
        double last = search.atRight[function];
        double leastSlope = bounds.lower(Quantity.SLOPE, member, lane);
        double greatestSlope = bounds.upper(Quantity.SLOPE, member, lane);
        // An infinite slope may be that of a pole, across which the value jumps back.
        if (Double.isFinite(leastSlope + greatestSlope + first + last)) {
            if (leastSlope >= 0 || greatestSlope <= 0) {
                return true;
            }
            // The steepest ways down from the one end and up to the other meet at the lowest point that can be reached.
            double lowest = first + leastSlope * (greatestSlope - (last - first)) / (greatestSlope - leastSlope);
            double highest = first + greatestSlope * ((last - first) - leastSlope) / (greatestSlope - leastSlope);
            // Unlike Math.max and Math.min, these comparisons replace a bound that is NaN.
            lower = lower > lowest ? lower : lowest;
            upper = upper < highest ? upper : highest;
        }

        double overshoot = search.overshoot(function, lower, upper);
        if (search.windows == 0 || !Double.isFinite(search.stepOvershoot[function])) {
            search.stepOvershoot[function] = overshoot;
        }
        return overshoot <= 0 || followsEdge(search, function, overshoot);
    }

    /** Whether a root function lies on its edge because its terms cancel, as {@link #CANCELLED_OVERSHOOT} describes. */
    private static boolean followsEdge(CrossingSearch search, int function, double overshoot) {
        double distance = Math.max(
                Math.abs(search.depth(function, search.atLeft[function])),
                Math.abs(search.depth(function, search.atRight[function])));
        return overshoot < CANCELLED_OVERSHOOT * search.stepOvershoot[function]
                && distance <= CANCELLED_DEPTH * overshoot;
    }
}
