package dev.costate.training.internal.leastsquares;

import dev.costate.training.internal.optimise.Termination;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Examines the end of a descent: whether it is a minimum, and if not, what is in the way. */
public final class OptimalityCheck {
    public final LevenbergMarquardt descent;

    private final FeasibleRegion region;
    private final GaussNewtonModel start;
    private final double residualError;
    private final Stationarity stationarity;
    /** A point just beyond an end whose slope is not zero. */
    private final @Nullable GaussNewtonModel beyond;

    /**
     * Examines the point that the descent has reached.
     *
     * @param start the start of the whole search, of which this descent may be the last of several
     * @param residualError the norm of the solver's error in the residuals
     */
    public OptimalityCheck(
            FeasibleRegion region,
            LevenbergMarquardtDriver driver,
            GaussNewtonModel start,
            LevenbergMarquardt descent,
            double residualError) {
        this.region = region;
        this.start = start;
        this.descent = descent;
        this.residualError = residualError;
        stationarity = stationarityAt(descent.current);
        beyond = descent.ended && !stationarity.holds() ? driver.probe(descent) : null;
    }

    public Stationarity stationarityAt(GaussNewtonModel point) {
        return new Stationarity(region, start, point, residualError);
    }

    public boolean isStalled() {
        return descent.ended && !stationarity.holds() && !isMinimumOnKink();
    }

    /** Whether the model itself is in the way, so that a stricter solve would not help. */
    public boolean isBlocked() {
        return beyond != null
                && (LevenbergMarquardtDriver.crossesConstraint(descent.current, beyond)
                        || stationarity.differsAt(beyond));
    }

    /** Why the descent has ended. The names are those of the leading unknowns. */
    public Termination termination(List<String> names, int mostIterations) {
        if (!descent.ended) {
            String failure = descent.rejected == null ? null : descent.rejected.failure;
            return Termination.limited("the fit did not converge in " + mostIterations + " iterations"
                    + (failure == null ? "" : "; a trial step failed: " + failure));
        }
        if (!isStalled()) {
            return Termination.converged(
                    stationarity.holds() ? "the slope is zero" : "the cost has a minimum on a kink");
        }
        int steepest = stationarity.steepest();
        String unknown = steepest < names.size() ? "'" + names.get(steepest) + "'" : "a segment's state";
        return Termination.stalled(
                "the fit ends where the slope for " + unknown + " is not zero, because " + obstacle());
    }

    private boolean isMinimumOnKink() {
        return beyond != null
                && !LevenbergMarquardtDriver.crossesConstraint(descent.current, beyond)
                && stationarity.holdsWith(beyond);
    }

    private String obstacle() {
        for (GaussNewtonModel trial : new GaussNewtonModel[] {beyond, descent.rejected}) {
            if (trial != null && trial.failure != null) {
                return "its trial steps fail: " + trial.failure;
            }
        }
        if (beyond != null && LevenbergMarquardtDriver.crossesConstraint(descent.current, beyond)) {
            return "its trial steps cannot improve: the cost jumps there, as it does when an event passes the time of a measurement";
        }
        return "its trial steps cannot improve: the cost is rough there, or its derivatives leave something out";
    }
}
