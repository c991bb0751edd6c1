package dev.costate.training.internal.fit;

import dev.costate.autodiff.Expr;
import dev.costate.ode.Parameter;
import dev.costate.ode.Parameters;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import dev.costate.training.internal.data.Dataset;
import dev.costate.training.internal.leastsquares.FeasibleRegion;
import dev.costate.training.internal.leastsquares.GaussNewtonModel;
import dev.costate.training.internal.leastsquares.LevenbergMarquardt;
import dev.costate.training.internal.leastsquares.LevenbergMarquardtDriver;
import dev.costate.training.internal.leastsquares.OptimalityCheck;
import dev.costate.training.internal.leastsquares.TrustRegion;
import dev.costate.training.internal.leastsquares.Uncertainty;
import dev.costate.training.internal.optimise.Termination;
import dev.costate.training.internal.residual.AccuracyControl;
import dev.costate.training.internal.residual.FittedCurves;
import dev.costate.training.internal.residual.InitialGuess;
import dev.costate.training.internal.residual.Predictor;
import dev.costate.training.internal.residual.Residuals;
import dev.costate.training.internal.residual.Unknowns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ObjDoubleConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Fits a few unknowns by Levenberg-Marquardt on forward sensitivities, from one start or many. */
final class LeastSquaresFit {
    /** Under multiple shooting the gaps weigh more in each round. What is left of them falls with the square of the weight. */
    private static final double[] GAP_WEIGHTS = {1, 10, 100, 1e3, 1e4};
    /** The weight for the covariance: a greater one would cost it digits. */
    private static final double GAP_WEIGHT_FOR_ERRORS = 1e3;

    private static final int MOST_SLIDES = 20;

    /** The best start's end. The counts are of its iterations, and of the starts that reached its cost. */
    @SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
    record Solution(double[] x, int iterations, Termination termination, int agreeingStarts, List<String> warnings) {}

    /** The end of a descent, examined for optimality and for the error of the solver. */
    private record CheckedEnd(OptimalityCheck optimality, AccuracyControl.AccuracyCheck accuracy) {
        LevenbergMarquardt descent() {
            return optimality.descent;
        }
    }

    private final Unknowns unknowns;
    private final Predictor predictor;
    private final Residuals residuals;
    private final AccuracyControl accuracy;
    private final FeasibleRegion region;
    private final ObjDoubleConsumer<double[]> progress;
    private final double rtol;
    private final double[] guess;
    private double gapWeight = 1;
    private double lowestCost = Double.POSITIVE_INFINITY;

    /** The consumer is told of each point that is the best so far, with its sum of squares. */
    LeastSquaresFit(
            Simulation template,
            Parameters start,
            Unknowns unknowns,
            List<Dataset> data,
            UnaryOperator<Expr> loss,
            ObjDoubleConsumer<double[]> progress) {
        this.unknowns = unknowns;
        this.progress = progress;
        rtol = template.solver().rtol();
        predictor = new Predictor(template, start, unknowns, data);
        guess = InitialGuess.of(unknowns, predictor, start);
        residuals = new Residuals(unknowns, predictor, loss, guess);
        accuracy = new AccuracyControl(template.model(), unknowns, predictor, residuals);
        region = unknowns.region(guess);
    }

    /**
     * Descends from several starts, of which the first is the guess, and refines the best.
     *
     * @throws SolveException if the model fails at every start
     */
    Solution solve(int starts, long seed, int mostIterations) {
        accuracy.prepare(guess);
        var driver = new LevenbergMarquardtDriver(region, this::evaluate, Math.min(1e-6, 10 * rtol), mostIterations);
        List<double[]> points = new ArrayList<>(List.of(guess));
        long firstSeed = new SplittableRandom(seed).nextLong();
        for (int start = 1; start < starts; start++) {
            points.add(randomStart(new SplittableRandom(firstSeed + start)));
        }
        List<LevenbergMarquardt> descents = List.of();
        int[] iterations = new int[starts];
        int rounds = unknowns.isMultipleShooting() ? GAP_WEIGHTS.length : 1;
        for (int round = 0; round < rounds; round++) {
            gapWeight = GAP_WEIGHTS[round];
            lowestCost = Double.POSITIVE_INFINITY;
            descents = driver.descendAll(points, TrustRegion.Metric.COLUMN_NORM);
            points = descents.stream().map(descent -> descent.current.x).toList();
            for (int start = 0; start < starts; start++) {
                iterations[start] += descents.get(start).iterations;
            }
        }
        List<LevenbergMarquardt> sound = descents.stream()
                .filter(descent -> descent.current.failure == null)
                .sorted(Comparator.comparingDouble(descent -> descent.current.cost))
                .toList();
        if (sound.isEmpty()) {
            throw new SolveException(
                    "the model fails at " + (starts == 1 ? "the starting parameters" : "all " + starts + " starts")
                            + ": " + descents.get(0).current.failure);
        }
        LevenbergMarquardt best = sound.get(0);
        double alike = 1.001 * best.current.cost + rtol * rtol * sound.get(sound.size() - 1).current.cost;
        int agreeing = (int)
                sound.stream().filter(descent -> descent.current.cost <= alike).count();
        int inEarlierRounds = iterations[descents.indexOf(best)] - best.iterations;
        driver.iterationsUsed = best.iterations;
        CheckedEnd end = refineOrRestart(driver, best);
        double[] x = end.descent().current.x;
        return new Solution(
                x,
                inEarlierRounds + driver.iterationsUsed,
                end.optimality().termination(unknowns.names, mostIterations),
                agreeing,
                accuracy.warnings(end.accuracy(), x));
    }

    /** A descent that is stuck, or has left an unknown without effect, may have strayed, so a more cautious one follows it. */
    private CheckedEnd refineOrRestart(LevenbergMarquardtDriver driver, LevenbergMarquardt best) {
        CheckedEnd first = refine(driver, best);
        if (unknowns.isMultipleShooting() || !first.descent().ended || !isDoubtful(best.start, first)) {
            return first;
        }
        LevenbergMarquardt cautious = driver.descend(best.start.x, TrustRegion.Metric.SIZE);
        double normToBeat = 0.9999 * Math.sqrt(first.descent().current.cost)
                - 3 * first.accuracy().error();
        boolean isBetter = cautious.current.failure == null && Math.sqrt(cautious.current.cost) < normToBeat;
        return isBetter ? refine(driver, cautious) : first;
    }

    private boolean isDoubtful(GaussNewtonModel start, CheckedEnd end) {
        GaussNewtonModel reached = end.descent().current;
        return end.optimality().isStalled()
                || Arrays.stream(uncertainty(reached, 1).standardErrors).anyMatch(Double::isInfinite)
                || IntStream.range(0, unknowns.names.size()).anyMatch(i -> hasFaded(start, reached, i));
    }

    /** Whether an unknown has lost nearly all its effect on the residuals. */
    private boolean hasFaded(GaussNewtonModel start, GaussNewtonModel end, int unknown) {
        return end.columnNorm(unknown) < start.columnNorm(unknown)
                && end.columnNorm(unknown) * region.size(end.x, unknown) < 1e-3 * Math.sqrt(end.cost);
    }

    /** Goes on from the end of a descent until a stricter solve agrees with it and its slope is zero, or nothing more helps. */
    private CheckedEnd refine(LevenbergMarquardtDriver driver, LevenbergMarquardt descent) {
        CheckedEnd end = check(driver, descent.start, descent);
        int slides = 0;
        while (end.descent().ended) {
            LevenbergMarquardt latest = end.descent();
            LevenbergMarquardt next = latest;
            boolean stalled = end.optimality().isStalled();
            if (stalled && !unknowns.isMultipleShooting() && slides < MOST_SLIDES) {
                slides++;
                next = driver.slide(latest, end.optimality()::stationarityAt);
            }
            boolean hasSlid = next.current.cost < (1 - 1e-7) * latest.current.cost;
            if (!hasSlid) {
                boolean mayBeNoise = stalled
                        && !end.optimality().isBlocked()
                        && end.accuracy().error() > 0;
                boolean needsStricterSolve = mayBeNoise || !accuracy.isHarmless(end.accuracy());
                if (!needsStricterSolve || !accuracy.tighten(latest.current.x)) {
                    break;
                }
                lowestCost = Double.POSITIVE_INFINITY;
                next = driver.descend(latest.current.x, TrustRegion.Metric.COLUMN_NORM);
            }
            end = check(driver, descent.start, next);
        }
        return end;
    }

    private CheckedEnd check(LevenbergMarquardtDriver driver, GaussNewtonModel start, LevenbergMarquardt descent) {
        AccuracyControl.AccuracyCheck checked = accuracy.check(descent.current, gapWeight);
        return new CheckedEnd(new OptimalityCheck(region, driver, start, descent, checked.error()), checked);
    }

    private List<GaussNewtonModel> evaluate(List<double[]> points) {
        List<GaussNewtonModel> models = residuals.at(points, gapWeight);
        for (GaussNewtonModel model : models) {
            if (model.failure == null && model.cost < lowestCost) {
                lowestCost = model.cost;
                progress.accept(model.x, model.squares);
            }
        }
        return models;
    }

    /** The guess, with each parameter drawn at random. */
    private double[] randomStart(SplittableRandom random) {
        double[] x = guess.clone();
        for (int i = 0; i < unknowns.parameters.size(); i++) {
            Parameter parameter = unknowns.parameters.get(i);
            double value = quantile(random.nextDouble(), guess[i], parameter.lower(), parameter.upper());
            x[i] = Math.max(parameter.lower(), Math.min(parameter.upper(), value));
        }
        return x;
    }

    /**
     * Starts are spread evenly between two bounds, or evenly in the logarithm if both are positive. Without two bounds they
     * lie within a factor of ten of the guess, or within 1 of a guess of zero.
     */
    private static double quantile(double share, double guess, double lower, double upper) {
        if (Double.isFinite(upper - lower)) {
            return lower > 0 ? lower * Math.pow(upper / lower, share) : lower + (upper - lower) * share;
        }
        return guess == 0 ? 2 * share - 1 : guess * Math.pow(10, 2 * share - 1);
    }

    /** Without trusted deviations, one noise variance is estimated from the residuals. */
    Uncertainty uncertainty(double[] x, int observations, boolean trustsDeviations) {
        GaussNewtonModel model = residuals.at(List.of(x), GAP_WEIGHT_FOR_ERRORS).get(0);
        int degreesOfFreedom = observations - unknowns.names.size();
        double estimatedVariance = degreesOfFreedom > 0 ? model.weightedSquares / degreesOfFreedom : Double.NaN;
        return uncertainty(model, trustsDeviations ? 1 : estimatedVariance);
    }

    private Uncertainty uncertainty(GaussNewtonModel model, double variance) {
        double threshold = Math.max(unknowns.isMultipleShooting() ? 1e-8 : 1e-12, Math.min(1e-8, 100 * rtol * rtol));
        return new Uncertainty(model, unknowns.names.size(), variance, threshold);
    }

    FittedCurves curves(double[] x) {
        return new FittedCurves(predictor, unknowns, x);
    }
}
