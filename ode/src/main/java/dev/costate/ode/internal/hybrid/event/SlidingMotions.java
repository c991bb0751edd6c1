package dev.costate.ode.internal.hybrid.event;

import dev.costate.ode.internal.hybrid.system.RootFunction;
import dev.costate.ode.internal.hybrid.system.SlidingSurface;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Begins and ends sliding motions, whose rates are part of the {@link SmoothSystem}. Of a surface's two root functions
 * just one is active: the switch's own while the lane is off the surface, and the exit function while it slides.
 */
final class SlidingMotions {
    /**
     * The pushes from the two sides of a surface are equal and opposite if their sum is below this share of their gap.
     */
    private static final double SYMMETRY_TOLERANCE = 1e-9;

    private final ActiveRegions regions;

    /** By root function, for both functions of a surface. */
    private final @Nullable SlidingSurface[] surfaces;

    SlidingMotions(SmoothSystem system, ActiveRegions regions) {
        this.regions = regions;
        surfaces = new SlidingSurface[system.rootFunctions.size()];
        for (SlidingSurface surface : system.surfaces) {
            surfaces[surface.switchFunction()] = surface;
            surfaces[surface.exitFunction()] = surface;
        }
    }

    /** The surface that a root function belongs to, or null. */
    @Nullable
    SlidingSurface surface(int function) {
        return surfaces[function];
    }

    /**
     * For a switch that has just come from another region: begins to slide if it is pushed straight back, and says so.
     */
    boolean beginIfPushedBack(int lane, int index, double from) {
        SlidingSurface surface = surfaces[index];
        if (surface == null || index != surface.switchFunction() || regions.isInactive(lane, index)) {
            return false;
        }
        RootFunction function = regions.functions[index];
        double entered = regions.get(lane, index);
        boolean rose = entered == function.above(from) && entered != from;
        boolean fell = entered == function.below(from) && entered != from;
        double heading = regions.heading(lane, index);
        boolean isPushedBack = (rose && heading == -1) || (fell && heading == 1);
        if (!isPushedBack || slidesAlongCoupled(lane, surface) || isHeldByOwnBranch(lane, surface)) {
            return false;
        }

        // The sliding rates need the mode of the lower side, which the switch keeps while it is inactive.
        regions.assign(lane, index, rose ? function.below(entered) : entered);
        regions.assign(lane, index, RootFunction.INACTIVE);
        regions.assign(lane, surface.exitFunction(), 0);
        return true;
    }

    /** Whether the lane already slides along another surface, whose effect does not simply add to this one's. */
    boolean slidesAlongCoupled(int lane, SlidingSurface surface) {
        for (int other : surface.coupled()) {
            if (regions.isInactive(lane, other)) {
                return true;
            }
        }
        return false;
    }

    /**
     * Whether the model's own branch for zero balances forces that the two sides do not, as a law of static friction
     * does. Sliding would pass that branch over.
     */
    private boolean isHeldByOwnBranch(int lane, SlidingSurface surface) {
        int function = surface.switchFunction();
        if (!surface.definesZero() || regions.slopeIn(lane, function, 0) != 0) {
            return false;
        }
        double below = regions.slopeIn(lane, function, -1);
        double above = regions.slopeIn(lane, function, 1);
        return Math.abs(below + above) > SYMMETRY_TOLERANCE * (below - above);
    }

    /**
     * Ends a sliding motion.
     *
     * @param function either root function of the surface
     * @param side 1 to leave above the surface, -1 to leave below it, or 0 to go where the switch's value lies
     */
    void end(int lane, int function, double side) {
        SlidingSurface surface = Objects.requireNonNull(surfaces[function]);
        double region = regionLeftFor(lane, surface.switchFunction(), side);
        regions.assign(lane, surface.exitFunction(), RootFunction.INACTIVE);
        regions.assign(lane, surface.switchFunction(), region);
    }

    private double regionLeftFor(int lane, int switchFunction, double side) {
        double lower = regions.mode(lane, switchFunction);
        if (side > 0) {
            return regions.functions[switchFunction].above(lower);
        }
        return side < 0 ? lower : regions.regionOfValue(lane, switchFunction);
    }
}
