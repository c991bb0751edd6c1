package dev.costate.training.internal.leastsquares;

import dev.costate.training.internal.optimise.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Runs descents within a budget of iterations, and takes one that a hidden constraint or a kink has stopped further along it. */
public final class LevenbergMarquardtDriver {
    /** What stops a descent lies within this share of the unknowns' sizes. */
    private static final double PROBE = 1e-8;
    /** The normal of a curved constraint goes out of date, so a slide along it is kept short. */
    private static final int ITERATIONS_IN_A_SLIDE = 25;
    /** A rise by this share of the cost over the length of a probe is a jump. */
    private static final double LEAST_JUMP = 1e-4;

    private final FeasibleRegion region;
    private final Function<List<double[]>, List<GaussNewtonModel>> evaluator;
    private final double noise;
    private final int budget;
    /** The iterations of the start that is being followed. */
    public int iterationsUsed;

    /** The noise is the share of the cost that the solver's error may hide. */
    public LevenbergMarquardtDriver(
            FeasibleRegion region,
            Function<List<double[]>, List<GaussNewtonModel>> evaluator,
            double noise,
            int budget) {
        this.region = region;
        this.evaluator = evaluator;
        this.noise = noise;
        this.budget = budget;
    }

    /** Descends from all these points side by side. Each may use what is left of the budget, and none is charged to it. */
    public List<LevenbergMarquardt> descendAll(List<double[]> points, TrustRegion.Metric metric) {
        List<LevenbergMarquardt> descents = evaluator.apply(points).stream()
                .map(start -> new LevenbergMarquardt(region, start, metric, List.of(), noise))
                .toList();
        List<LevenbergMarquardt> active = descents;
        while (!active.isEmpty()) {
            List<LevenbergMarquardt> waiting = new ArrayList<>();
            List<double[]> trials = new ArrayList<>();
            for (LevenbergMarquardt descent : active) {
                double[] trial = descent.propose();
                if (trial != null && iterationsUsed + descent.iterations < budget) {
                    waiting.add(descent);
                    trials.add(trial);
                }
            }
            List<GaussNewtonModel> results = trials.isEmpty() ? List.of() : evaluator.apply(trials);
            for (int i = 0; i < results.size(); i++) {
                waiting.get(i).update(results.get(i));
            }
            active = waiting;
        }
        return descents;
    }

    public LevenbergMarquardt descend(double[] x, TrustRegion.Metric metric) {
        LevenbergMarquardt descent = descendAll(List.of(x), metric).get(0);
        iterationsUsed += descent.iterations;
        return descent;
    }

    /** The point just beyond the end of a descent, in the direction that it last tried in vain, or null if it never did. */
    @Nullable
    GaussNewtonModel probe(LevenbergMarquardt stopped) {
        if (stopped.rejected == null) {
            return null;
        }
        double[] x = stopped.current.x;
        double[] direction = Vectors.plus(stopped.rejected.x, -1, x);
        double length = region.relativeLength(x, direction);
        return length == 0 ? null : evaluate(region.move(x, Vectors.times(PROBE / length, direction)));
    }

    /** Whether the model fails, or the cost has jumped up, at a probe from this point. */
    static boolean crossesConstraint(GaussNewtonModel current, GaussNewtonModel probe) {
        return probe.failure != null || probe.cost > (1 + LEAST_JUMP) * current.cost;
    }

    /**
     * Slides along what has stopped a descent, and along whatever stops that slide too, and then descends freely again.
     *
     * @param stationarityAt gives the test of the slope at a point
     * @return the last descent, or the given one if nothing is found in its way
     */
    public LevenbergMarquardt slide(
            LevenbergMarquardt stopped, Function<GaussNewtonModel, Stationarity> stationarityAt) {
        List<double[]> activeNormals = new ArrayList<>();
        List<HiddenConstraint> constraints = new ArrayList<>();
        LevenbergMarquardt latest = stopped;
        while (latest.ended && activeNormals.size() + 1 < stopped.current.x.length) {
            GaussNewtonModel beyond = probe(latest);
            if (beyond != null && crossesConstraint(latest.current, beyond)) {
                var constraint = new HiddenConstraint(region, evaluator, latest.current, beyond);
                if (Vectors.norm(constraint.normal) == 0) {
                    break;
                }
                constraints.add(constraint);
                activeNormals.add(constraint.normal);
            } else if (beyond != null && stationarityAt.apply(latest.current).differsAt(beyond)) {
                // The slope along a kink is the same on both sides, so the difference of the slopes is its normal.
                activeNormals.add(Vectors.plus(beyond.gradient, -1, latest.current.gradient));
            } else {
                break;
            }
            latest = descendAlong(latest.current, List.copyOf(activeNormals), constraints);
        }
        return activeNormals.isEmpty() ? stopped : descend(latest.current.x, TrustRegion.Metric.COLUMN_NORM);
    }

    private LevenbergMarquardt descendAlong(
            GaussNewtonModel start, List<double[]> activeNormals, List<HiddenConstraint> constraints) {
        // The effect of an unknown may be infinite at a constraint, as that of k in sqrt(k) is, so sizes make the
        // better metric.
        var descent = new LevenbergMarquardt(region, start, TrustRegion.Metric.SIZE, activeNormals, 0);
        double[] x = descent.propose();
        while (x != null && descent.iterations < ITERATIONS_IN_A_SLIDE && iterationsUsed < budget) {
            descent.update(restoreFeasibility(descent.current, evaluate(x), constraints));
            iterationsUsed++;
            x = descent.propose();
        }
        return descent;
    }

    /** Pulls a trial point back inside each constraint that it violates, where that can be done. */
    private static GaussNewtonModel restoreFeasibility(
            GaussNewtonModel from, GaussNewtonModel trial, List<HiddenConstraint> constraints) {
        GaussNewtonModel restored = trial;
        for (HiddenConstraint constraint : constraints) {
            GaussNewtonModel inside =
                    constraint.isViolatedAt(from, restored) ? constraint.pullBack(from, restored) : null;
            if (inside != null) {
                restored = inside;
            }
        }
        return restored;
    }

    private GaussNewtonModel evaluate(double[] x) {
        return evaluator.apply(List.of(x)).get(0);
    }
}
