package dev.costate.ode.internal.hybrid.event;

import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.hybrid.locate.CrossingSearch;
import dev.costate.ode.internal.hybrid.system.RootFunction;
import dev.costate.ode.internal.hybrid.system.SlidingSurface;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import dev.costate.ode.internal.step.Snapshot;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Tells when a lane's crossings keep it from going on, and says why: Zeno behaviour, chattering, or a faulty guard. */
final class StallDiagnosis {
    private final SmoothSystem system;
    private final RootFunction[] functions;
    private final SlidingMotions sliding;

    /** By lane and root function. */
    private final ZenoDetector[][] detectors;

    StallDiagnosis(SmoothSystem system, Lanes lanes, SlidingMotions sliding) {
        this.system = system;
        this.sliding = sliding;
        functions = system.rootFunctions.toArray(new RootFunction[0]);
        detectors = new ZenoDetector[lanes.count()][functions.length];
        for (ZenoDetector[] ofLane : detectors) {
            Arrays.setAll(ofLane, function -> new ZenoDetector());
        }
    }

    ZenoDetector zenoDetector(int lane, int function) {
        return detectors[lane][function];
    }

    void reset(int lane, double start) {
        for (ZenoDetector detector : detectors[lane]) {
            detector.reset(start);
        }
    }

    void exchange(Snapshot snapshot) {
        for (ZenoDetector[] ofLane : detectors) {
            for (ZenoDetector detector : ofLane) {
                detector.exchange(snapshot);
            }
        }
    }

    /** Counts the crossings that a search found at a time, and gives the reason why the lane must fail, or null. */
    @Nullable
    String diagnose(int lane, CrossingSearch search, double time) {
        if (search.tooFast() != CrossingSearch.NONE) {
            return system.describeRootFunction(search.tooFast())
                    + " varies too fast to follow within the step from t = " + search.from() + "; set a maximum step";
        }
        for (int function = 0; function < functions.length; function++) {
            ZenoDetector detector = detectors[lane][function];
            if (search.hasCleared(function)) {
                detector.noteClear();
            }
            if (!search.crosses(function)) {
                continue;
            }
            boolean isEvent = functions[function].isEvent();
            if (isEvent && Double.isNaN(search.entered(function))) {
                return undefinedGuard(function, time);
            }
            boolean stalls = detector.countCrossing(time);
            // The rates are the same on both sides of a kink, so it may be passed as often as rounding likes.
            if (stalls && !functions[function].isKink()) {
                return isEvent ? zeno(function, time) : chattering(lane, function, time);
            }
        }
        return null;
    }

    /** Whether a crossing that a search found is one of several with next to no time between them. */
    boolean isAccumulating(int lane, CrossingSearch search) {
        for (int function = 0; function < functions.length; function++) {
            if (search.crosses(function) && detectors[lane][function].isAccumulating()) {
                return true;
            }
        }
        return false;
    }

    String undefinedGuard(int function, double time) {
        return "the guard of " + system.describeRootFunction(function) + " is NaN at t = " + time;
    }

    private String zeno(int function, double time) {
        return "Zeno behaviour at t = " + time + ": " + system.describeRootFunction(function)
                + " fires ever faster, and time cannot advance. Give the model a resting mode, or stop the run there";
    }

    private String chattering(int lane, int function, double time) {
        SlidingSurface surface = sliding.surface(function);
        String cause = surface != null && sliding.slidesAlongCoupled(lane, surface)
                ? ", because the state already slides along another switch whose effect does not simply add to this one's"
                : "";
        return "chattering at t = " + time + ": "
                + system.describeRootFunction(surface == null ? function : surface.switchFunction())
                + " flips back and forth, and the state cannot slide along it" + cause
                + ". Smooth it, as with tanh(x/width) for sign(x), or give it hysteresis with a discrete state and two events";
    }
}
