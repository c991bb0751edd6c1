package dev.costate.ode.internal.hybrid.locate;

/** Narrows a window in which each root function leaves its region at most once to the time of the first crossing. */
final class RootFinder {
    /** A bracket is narrowed to this share of the time that counts as one instant, or to the spacing of doubles. */
    private static final double RESOLUTION = 1.0 / 1024;

    /**
     * Trials come in rounds of this many. The last of a round is a bisection if the others failed to halve the bracket.
     */
    private static final int ROUND = 4;

    private final StepSampler sampler;
    private final double[] trial;

    RootFinder(StepSampler sampler, int functions) {
        this.sampler = sampler;
        trial = new double[functions];
    }

    /**
     * Sets the search's time and the regions that are entered. Some root function must be outside at the window's right
     * end.
     */
    void find(int lane, CrossingSearch search) {
        double time = narrow(lane, search);
        int leftFromEdge = fillEnteredRegions(lane, search, time);
        search.time = leftFromEdge == CrossingSearch.NONE ? time : dateBack(lane, search, leftFromEdge, time);
    }

    /**
     * Narrows the bracket by the Illinois method, which halves the weight of an end that stays twice in a row. It
     * returns the end that is outside, so that the crossing has happened by the time that it gives.
     */
    private double narrow(int lane, CrossingSearch search) {
        double inside = search.left;
        double outside = search.right;
        double insideWeight = 1;
        double outsideWeight = 1;
        double widthBeforeRound = Double.POSITIVE_INFINITY;
        boolean insideMovedLast = false;
        boolean outsideMovedLast = false;
        for (int trials = 0; ; trials++) {
            double width = Math.abs(outside - inside);
            double spacing = Math.ulp(Math.max(Math.abs(inside), Math.abs(outside)));
            double resolution = Math.max(spacing, RESOLUTION * search.tolerance);
            if (width <= resolution) {
                search.lastInside = inside;
                return outside;
            }
            if (trials % ROUND == 0) {
                widthBeforeRound = width;
            }
            boolean bisects = trials % ROUND == ROUND - 1 && width > widthBeforeRound / 2;
            double share = bisects ? 0.5 : firstSecantRoot(search, insideWeight, outsideWeight);
            double time = inside + Math.copySign(distanceOfTrial(share, width, resolution), outside - inside);

            sampler.sample(lane, time, trial);
            boolean isOutside = search.anyOutside(trial);
            if (isOutside) {
                outside = time;
                System.arraycopy(trial, 0, search.atRight, 0, trial.length);
                insideWeight = outsideMovedLast ? insideWeight / 2 : 1;
                outsideWeight = 1;
            } else {
                inside = time;
                System.arraycopy(trial, 0, search.atLeft, 0, trial.length);
                search.noteClearance(trial);
                outsideWeight = insideMovedLast ? outsideWeight / 2 : 1;
                insideWeight = 1;
            }
            outsideMovedLast = isOutside;
            insideMovedLast = !isOutside;
        }
    }

    /**
     * How far a trial lies from the inside end. It keeps clear of both ends, so that every trial shrinks the bracket.
     */
    private static double distanceOfTrial(double share, double width, double resolution) {
        if (width <= 2 * resolution) {
            return width / 2;
        }
        return Math.max(resolution, Math.min(width - resolution, share * width));
    }

    /** The share of the bracket at which the earliest secant meets an edge. */
    private static double firstSecantRoot(CrossingSearch search, double insideWeight, double outsideWeight) {
        double first = 1;
        for (int function = 0; function < search.functions.length; function++) {
            double inside = search.atLeft[function];
            double outside = search.atRight[function];
            if (search.isOutside(function, outside)) {
                double region = search.regions[function];
                double edge = search.functions[function].edge(outside > inside ? region + 1 : region);
                double near = insideWeight * (inside - edge);
                double share = near / (near - outsideWeight * (outside - edge));
                // A function that is still on its edge has a secant made of noise, so the bracket is bisected for it.
                boolean isUsable = search.cleared[function] && share >= 0 && share <= 1;
                first = Math.min(first, isUsable ? share : 0.5);
            }
        }
        return first;
    }

    /**
     * Sets the region that each root function enters at this time, or within the tolerance after it. It returns one
     * that crossed without ever having cleared its edge, or {@link CrossingSearch#NONE}.
     */
    private int fillEnteredRegions(int lane, CrossingSearch search, double time) {
        sampler.sample(lane, time + Math.copySign(search.tolerance, search.to - search.from), trial);
        int leftFromEdge = CrossingSearch.NONE;
        for (int function = 0; function < trial.length; function++) {
            boolean outsideNow = search.isOutside(function, search.atRight[function]);
            boolean outsideLater = search.isOutside(function, trial[function]);
            if (!outsideNow && !outsideLater) {
                continue;
            }
            // What lies just past a crossing may be outside the guard's domain, and the crossing still counts.
            boolean undefinedAfterCrossing = outsideNow && Double.isNaN(trial[function]);
            double value = outsideLater && !undefinedAfterCrossing ? trial[function] : search.atRight[function];
            double entered = search.functions[function].partition().regionOf(value);
            if (search.functions[function].isEvent() && entered == 0) {
                // A guard that reaches exactly zero has crossed.
                entered = -search.regions[function];
            }
            search.entered[function] = entered;
            if (!search.cleared[function] && !Double.isNaN(entered + search.regions[function])) {
                leftFromEdge = function;
            }
        }
        return leftFromEdge;
    }

    /**
     * Moves a crossing back to the onset of a root function that left from its edge, and returns that time. If it is a
     * separate instant, the other functions have not crossed yet.
     */
    private double dateBack(int lane, CrossingSearch search, int leftFromEdge, double time) {
        double onset = onset(lane, search, leftFromEdge, time);
        if (Math.abs(time - onset) > search.tolerance) {
            for (int function = 0; function < trial.length; function++) {
                if (function != leftFromEdge) {
                    search.entered[function] = search.regions[function];
                }
            }
        }
        return onset;
    }

    /** Where a root function that never cleared its edge began to move out, which is before it outgrew the noise. */
    private double onset(int lane, CrossingSearch search, int function, double known) {
        double inside = search.from;
        double outside = known;
        while (Math.abs(outside - inside) > search.tolerance / 2) {
            double time = (inside + outside) / 2;
            sampler.sample(lane, time, trial);
            if (search.isBeyondStart(function, trial[function])) {
                outside = time;
            } else {
                inside = time;
            }
        }
        return outside;
    }
}
