package dev.costate.ode.internal.hybrid.locate;

import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.hybrid.system.RootFunction;
import dev.costate.ode.internal.hybrid.system.RunWarnings;
import dev.costate.ode.internal.step.Ports;
import dev.costate.ode.internal.step.Snapshot;
import java.util.Arrays;

/**
 * Finds the first crossing in each lane's step. It moves a window along the step, in all lanes at once. A window is
 * settled when each root function is shown to stay in its region or to leave it just once, and is halved until it is.
 * Most steps are settled as one window.
 */
public final class EventLocator {
    private static final int MOST_WINDOWS = 1_000_000;

    /** The golden section, at which no crossing falls for being a round number. */
    private static final double UNEVEN_SHARE = 0.381966;

    /** A window is stretched by up to this factor to reach the end of the search, so that no sliver is left over. */
    private static final double MOST_STRETCH = 1.25;

    private final LocatorKernels kernels;
    private final StepSampler sampler;
    private final RootFinder roots;

    /** By lane. */
    private final CrossingSearch[] searches;

    /** By lane. */
    private final RunWarnings[] warnings;

    /** By lane, a root function that may hide a crossing in the window, or {@link CrossingSearch#NONE}. */
    private final int[] suspects;

    /** The root functions' values at a time within a window. */
    private final double[] within;

    private CrossingDetector[] detectors;
    private boolean hasSamplingDetector;

    /** The lanes whose search must begin again, because a root function has changed over to samples. */
    private int restarting;

    /**
     * Makes one thread's workspace. All the arrays are read in place.
     *
     * @param constants the arrays of {@link Ports#SHARED} and {@link Ports#FIXED}
     * @param parameters the array of {@link Ports#SHARED}
     * @param record the interpolants of the lanes' last steps
     * @param regions by lane and root function, the region that it is in
     * @param warnings by lane, the warnings of its present run
     */
    public EventLocator(
            LocatorKernels kernels,
            Bindings constants,
            double[] parameters,
            double[] record,
            double[][] regions,
            RunWarnings[] warnings) {
        this.kernels = kernels;
        this.warnings = warnings;
        RootFunction[] functions = kernels.system.rootFunctions.toArray(new RootFunction[0]);
        searches = new CrossingSearch[regions.length];
        Arrays.setAll(searches, lane -> new CrossingSearch(functions, regions[lane]));
        suspects = new int[regions.length];
        within = new double[functions.length];

        Bindings step = constants.with(LocatorKernels.STEP_RECORD, record);
        sampler = new StepSampler(kernels, step);
        roots = new RootFinder(sampler, functions.length);
        detectors = new CrossingDetector[kernels.bounds.size()];
        for (int group = 0; group < detectors.length; group++) {
            var bounds = new StepBounds(kernels.bounds.get(group), kernels.lanes, step, parameters);
            detectors[group] = new IntervalDetector(bounds, searches);
        }
    }

    /** A lane's search, which the caller begins before {@link #locate} and reads after it. */
    public CrossingSearch search(int lane) {
        return searches[lane];
    }

    /** Takes note of new parameters and scenarios. */
    public void prepare(int active) {
        for (CrossingSearch search : searches) {
            Arrays.fill(search.sampled, false);
            for (int function : kernels.sampled) {
                changeToSamples(search, function);
            }
        }
        sampler.prepare(active);
        for (CrossingDetector detector : detectors) {
            detector.prepare(active);
        }
    }

    /** Saves or restores which root functions have changed over to samples. */
    public void exchange(Snapshot snapshot) {
        for (CrossingSearch search : searches) {
            for (int function = 0; function < search.sampled.length; function++) {
                search.sampled[function] = snapshot.exchange(search.sampled[function]);
                if (search.sampled[function]) {
                    changeToSamples(search, function);
                }
            }
        }
    }

    /** Most models never need samples, so their detector is added when the first root function does. */
    private void changeToSamples(CrossingSearch search, int function) {
        search.sampled[function] = true;
        if (!hasSamplingDetector) {
            hasSamplingDetector = true;
            detectors = Arrays.copyOf(detectors, detectors.length + 1);
            detectors[detectors.length - 1] = new SamplingDetector(sampler, searches);
        }
    }

    /** Carries out the searches that have been begun in these lanes. */
    public void locate(int active) {
        int remaining = active;
        while (remaining != 0) {
            restarting = 0;
            locateOnce(remaining);
            remaining = restarting;
        }
    }

    private void locateOnce(int active) {
        // The lanes whose search has not ended yet.
        int open = 0;
        for (CrossingDetector detector : detectors) {
            open |= detector.screen(active);
        }
        if (open == 0) {
            return;
        }

        sampleEnds(open, true);
        for (CrossingDetector detector : detectors) {
            detector.measureStart(open);
        }
        while (open != 0) {
            sampleEnds(open, false);
            Arrays.fill(suspects, CrossingSearch.NONE);
            for (CrossingDetector detector : detectors) {
                detector.findSuspects(open, suspects);
            }
            for (int set = open; set != 0; set &= set - 1) {
                int lane = Lanes.lowest(set);
                if (!moveWindow(lane, searches[lane])) {
                    open &= ~(1 << lane);
                }
            }
            for (CrossingDetector detector : detectors) {
                detector.screen(open);
            }
        }
    }

    private void sampleEnds(int active, boolean leftEnd) {
        for (int set = active; set != 0; set &= set - 1) {
            CrossingSearch search = searches[Lanes.lowest(set)];
            sampler.setTime(Lanes.lowest(set), leftEnd ? search.left : search.right);
        }
        sampler.sample(active);
        for (int set = active; set != 0; set &= set - 1) {
            CrossingSearch search = searches[Lanes.lowest(set)];
            sampler.read(Lanes.lowest(set), leftEnd ? search.atLeft : search.atRight);
        }
    }

    /** Chooses the lane's next window, or ends its search and returns false. */
    private boolean moveWindow(int lane, CrossingSearch search) {
        double length = search.right - search.left;
        search.windows++;
        int suspect = suspects[lane];
        if (suspect != CrossingSearch.NONE) {
            if (search.noteHalving(suspect)) {
                giveUpBounds(lane, suspect);
                return false;
            }
            if (Math.abs(length) > search.tolerance) {
                return halveWindow(search, length, suspect);
            }
        }

        // The window is settled, or is too short to hold two instants, so the values at its ends decide.
        if (search.anyStillOnEdge()) {
            lookWithin(lane, search);
        }
        if (search.anyOutside(search.atRight)) {
            roots.find(lane, search);
            return false;
        }
        search.noteClearance(search.atRight);
        search.noteChanges();
        if (search.right == search.to) {
            return false;
        }
        advanceWindow(search, length);
        return true;
    }

    /** Keeps the first half of the window, and returns false if the search has used up its windows. */
    private static boolean halveWindow(CrossingSearch search, double length, int suspect) {
        search.right = search.left + length / 2;
        search.halved = true;
        if (search.windows > MOST_WINDOWS) {
            search.tooFast = suspect;
            return false;
        }
        return true;
    }

    /**
     * Goes on from a window without crossings. The next is twice as long, unless that length has just been found too
     * long.
     */
    private static void advanceWindow(CrossingSearch search, double length) {
        System.arraycopy(search.atRight, 0, search.atLeft, 0, search.atLeft.length);
        search.left = search.right;
        double next = search.halved ? length : 2 * length;
        boolean reachesEnd = Math.abs(search.to - search.left) <= MOST_STRETCH * Math.abs(next);
        search.right = reachesEnd ? search.to : search.left + next;
        search.halved = false;
    }

    /**
     * A root function that is on its edge at both ends of a window may rest there, or may have just come back, as a
     * ball does whose flight fills the window. If a sample within shows it clear, the window ends at that sample.
     */
    private void lookWithin(int lane, CrossingSearch search) {
        double time = search.left + UNEVEN_SHARE * (search.right - search.left);
        sampler.sample(lane, time, within);
        if (search.clearsAny(within)) {
            search.right = time;
            System.arraycopy(within, 0, search.atRight, 0, within.length);
        }
    }

    /** Follows a root function by samples for the rest of the run, with a warning, and begins the search again. */
    private void giveUpBounds(int lane, int function) {
        CrossingSearch search = searches[lane];
        changeToSamples(search, function);
        warnings[lane].noteLooseBounds(
                kernels.system.describeRootFunction(function), search.functions[function].isEvent());
        search.begin(search.from, search.to, search.tolerance);
        restarting |= 1 << lane;
    }
}
