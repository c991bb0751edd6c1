package dev.costate.ode.internal.hybrid.locate;

import dev.costate.autodiff.internal.kernel.program.Lanes;

/**
 * Settles a window by samples, for the root functions that are not bounded. It passes each gap between samples in which
 * their bending leaves no room for a hidden pair of crossings. A feature that is much narrower than a gap can escape
 * it.
 */
final class SamplingDetector implements CrossingDetector {
    /**
     * The fractions of a window at which it is sampled. They are uneven, so that a periodic guard cannot keep in step
     * with them.
     */
    private static final double[] NODES = {0, 0.1093, 0.2417, 0.3659, 0.5071, 0.6247, 0.7583, 0.8861, 1};

    /** An interpolant's rounding, as a share of how much it varies over the step. */
    private static final double NOISE = 1e-13;

    /** The number of root functions, of which a lane may follow any by samples. */
    private final int functions;

    private final StepSampler sampler;
    private final CrossingSearch[] searches;

    /** By lane, node and root function. */
    private final double[][][] samples;

    SamplingDetector(StepSampler sampler, CrossingSearch[] searches) {
        functions = searches[0].functions.length;
        this.sampler = sampler;
        this.searches = searches;
        samples = new double[searches.length][NODES.length][functions];
    }

    @Override
    public void prepare(int active) {}

    @Override
    public int screen(int open) {
        int active = following(open);
        if (active == 0) {
            return 0;
        }
        for (int node = 0; node < NODES.length; node++) {
            sampleNode(active, node);
        }

        int unsettled = 0;
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            for (int function = 0; function < functions; function++) {
                if (searches[lane].followsBySamples(function) && !isPlainlyInside(lane, function)) {
                    unsettled |= 1 << lane;
                }
            }
        }
        return unsettled;
    }

    private void sampleNode(int active, int node) {
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            CrossingSearch search = searches[lane];
            double time = search.left + NODES[node] * (search.right - search.left);
            // The sum may miss the right end by rounding.
            sampler.setTime(lane, node == NODES.length - 1 ? search.right : time);
        }
        sampler.sample(active);
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            sampler.read(lane, samples[lane][node]);
        }
    }

    /** The active lanes that follow a root function by samples. */
    private int following(int active) {
        int following = 0;
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            for (int function = 0; function < functions; function++) {
                if (searches[lane].followsBySamples(function)) {
                    following |= 1 << lane;
                }
            }
        }
        return following;
    }

    private boolean isPlainlyInside(int lane, int function) {
        for (double[] sample : samples[lane]) {
            if (!(searches[lane].depth(function, sample[function]) > 0)) {
                return false;
            }
        }
        return !mayHideCrossings(lane, function, 0);
    }

    @Override
    public void measureStart(int active) {
        for (int set = following(active); set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            for (int function = 0; function < functions; function++) {
                if (searches[lane].followsBySamples(function)) {
                    searches[lane].beginAt(function, samples[lane][0][function], NOISE * spread(lane, function));
                }
            }
        }
    }

    /** The largest finite change of a root function from the first sample of the window. */
    private double spread(int lane, int function) {
        double spread = 0;
        for (double[] sample : samples[lane]) {
            double change = Math.abs(sample[function] - samples[lane][0][function]);
            if (Double.isFinite(change) && change > spread) {
                spread = change;
            }
        }
        return spread;
    }

    @Override
    public void findSuspects(int active, int[] suspects) {
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            for (int function = 0; function < functions; function++) {
                if (searches[lane].followsBySamples(function)
                        && (comesBack(lane, function)
                                || mayHideCrossings(lane, function, searches[lane].noise(function)))) {
                    suspects[lane] = function;
                }
            }
        }
    }

    /**
     * Whether a sample inside the region follows one outside, or a root function leaves after clearing its edge within
     * the window.
     */
    private boolean comesBack(int lane, int function) {
        CrossingSearch search = searches[lane];
        boolean hasLeft = false;
        boolean clears = false;
        for (double[] sample : samples[lane]) {
            boolean outside = search.isOutside(function, sample[function]);
            if (hasLeft && !outside) {
                return true;
            }
            hasLeft = outside;
            clears |= !search.cleared[function] && search.isClear(function, sample[function]);
        }
        return hasLeft && clears;
    }

    /**
     * Whether a root function bends enough between two neighbouring samples to turn round there and reach an edge. A
     * parabola sags by an eighth of its second difference, so the test has a margin of four.
     */
    private boolean mayHideCrossings(int lane, int function, double noise) {
        double[][] window = samples[lane];
        CrossingSearch search = searches[lane];
        for (int gap = 0; gap < NODES.length - 1; gap++) {
            double left = window[gap][function];
            double right = window[gap + 1][function];
            double bend = bendAround(window, gap, function);
            boolean exceedsRounding = bend > noise + 16 * Math.ulp(left);
            boolean mayTurn = Math.abs(right - left) < 2 * bend;
            double distance = Math.min(Math.abs(search.depth(function, left)), Math.abs(search.depth(function, right)));
            if (exceedsRounding && mayTurn && distance < bend / 2) {
                return true;
            }
        }
        return false;
    }

    /** The largest second difference at the nodes on and next to a gap, passing over any that is NaN. */
    private static double bendAround(double[][] window, int gap, int function) {
        int firstNode = Math.max(1, gap - 1);
        int lastNode = Math.min(NODES.length - 2, gap + 2);
        double bend = 0;
        for (int node = firstNode; node <= lastNode; node++) {
            double difference =
                    Math.abs(slope(window, node, function) - slope(window, node - 1, function)) / (NODES.length - 1);
            if (difference > bend) {
                bend = difference;
            }
        }
        return bend;
    }

    private static double slope(double[][] window, int gap, int function) {
        return (window[gap + 1][function] - window[gap][function]) / (NODES[gap + 1] - NODES[gap]);
    }
}
