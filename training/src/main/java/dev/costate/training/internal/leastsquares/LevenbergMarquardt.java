package dev.costate.training.internal.leastsquares;

import dev.costate.training.internal.optimise.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One start's Levenberg-Marquardt search, called a descent. It only proposes points, so that many starts can be evaluated together. That it has
 * ended says nothing about the slope there, which {@link Stationarity} tests.
 *
 * <p>A step that gains less than expected is bent to follow the valley, by the geodesic acceleration of Transtrum and Sethna
 * (arXiv:1201.5885). The residuals at the step's own end give the second derivative, so no small difference of solves is needed.
 */
public final class LevenbergMarquardt {
    /** An acceleration is trusted up to this share of the step's length. */
    private static final double GREATEST_ACCELERATION = 0.5;
    /** The search ends when a step fails that changes no unknown by more than this share of its size. */
    private static final double SHORTEST_STEP = 1e-10;

    /** How often the region may shrink in search of a step that the model expects to go downhill. */
    private static final int MOST_RETRIES = 60;

    public final GaussNewtonModel start;
    public GaussNewtonModel current;
    public int iterations;
    public boolean ended;
    /** The latest trial that was not taken. */
    @Nullable
    GaussNewtonModel rejected;

    private final FeasibleRegion region;
    private final TrustRegion trustRegion;
    /** The share of the cost that the solver's error may hide. */
    private final double noise;

    private double[] step = new double[0];
    private double predictedReduction;
    private boolean hasJustFailed;
    /** The end of a plain step, while its accelerated form waits to be evaluated. */
    private @Nullable GaussNewtonModel unaccelerated;

    private double[] acceleratedStep = new double[0];

    /** Its steps run along the active constraints, which are given by their normals. */
    LevenbergMarquardt(
            FeasibleRegion region,
            GaussNewtonModel start,
            TrustRegion.Metric metric,
            List<double[]> activeNormals,
            double noise) {
        this.region = region;
        this.noise = noise;
        this.start = start;
        current = start;
        ended = start.failure != null;
        trustRegion = new TrustRegion(region, metric, activeNormals, start.x.length);
    }

    /** The next point to evaluate, or null if the search has ended. */
    double @Nullable [] propose() {
        if (unaccelerated != null) {
            return region.move(current.x, acceleratedStep);
        }
        if (ended) {
            return null;
        }
        for (int retries = 0; retries < MOST_RETRIES; retries++) {
            step = trustRegion.step(current);
            predictedReduction = current.reduction(step);
            if (predictedReduction >= 0) {
                ended = isNegligible();
                return ended ? null : region.move(current.x, step);
            }
            // Stopping at the bounds has turned the step uphill. A shorter one meets fewer of them.
            trustRegion.adapt(step, 0);
        }
        ended = true;
        return null;
    }

    /** Whether the step would change the cost, or else every unknown, only by rounding. */
    private boolean isNegligible() {
        return predictedReduction <= 1e-17 * current.cost
                || IntStream.range(0, step.length).allMatch(i -> Math.abs(step[i]) <= 1e-14 * Math.abs(current.x[i]));
    }

    /** Takes the evaluation of the point that was proposed. */
    void update(GaussNewtonModel trial) {
        iterations++;
        if (unaccelerated != null) {
            GaussNewtonModel better = reductionRatio(trial) > reductionRatio(unaccelerated) ? trial : unaccelerated;
            unaccelerated = null;
            acceptOrReject(better);
        } else if (isWorthAccelerating(trial)) {
            unaccelerated = trial;
        } else {
            acceptOrReject(trial);
        }
    }

    /** The ratio of the actual reduction of the cost to the predicted one. */
    private double reductionRatio(GaussNewtonModel trial) {
        return trial.failure == null ? (current.cost - trial.cost) / predictedReduction : Double.NEGATIVE_INFINITY;
    }

    /** Whether the solver's error may hide both the actual reduction and the predicted one. */
    private boolean isWithinNoise(GaussNewtonModel trial) {
        return trial.failure == null
                && Math.max(Math.abs(current.cost - trial.cost), predictedReduction) <= noise * current.cost;
    }

    private boolean isWorthAccelerating(GaussNewtonModel trial) {
        if (trial.failure != null || reductionRatio(trial) >= 0.75) {
            return false;
        }
        double[] acceleration = trustRegion.stepFor(current.unpredictedGradient(step, trial));
        double predictedRatio = reductionRatio(trial) + current.reduction(acceleration, trial) / predictedReduction;
        acceleratedStep = Vectors.plus(step, 1, acceleration);
        return trustRegion.length(acceleration) < GREATEST_ACCELERATION * trustRegion.length(step)
                && predictedRatio > Math.max(0.25, reductionRatio(trial) + 0.1)
                && Arrays.stream(acceleratedStep).allMatch(Double::isFinite);
    }

    private void acceptOrReject(GaussNewtonModel trial) {
        double ratio = reductionRatio(trial);
        boolean isAccepted = ratio > 1e-4;
        if (isWithinNoise(trial) && !(ratio > 0.25 && ratio < 2)) {
            // Within the solver's error the cost cannot tell two points apart, but the slope still can. The
            // region shrinks when the cost disagrees, or the two could lead in a circle.
            isAccepted = trustRegion.squaredGradientNorm(trial) < trustRegion.squaredGradientNorm(current);
            ratio = isAccepted && ratio > 0 ? 0.5 : 0;
        }
        // A region that grew straight after a failure would lead into it again.
        trustRegion.adapt(step, hasJustFailed ? Math.min(ratio, 0.5) : ratio);
        hasJustFailed = trial.failure != null;
        if (isAccepted) {
            current = trial;
        } else {
            rejected = trial;
            ended = region.relativeLength(current.x, step) < SHORTEST_STEP;
        }
    }
}
