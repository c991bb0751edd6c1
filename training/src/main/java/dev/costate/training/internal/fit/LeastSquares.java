package dev.costate.training.internal.fit;

import dev.costate.autodiff.Expr;
import dev.costate.ode.Parameters;
import dev.costate.ode.Run;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import dev.costate.ode.Status;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Fits a few unknowns by Levenberg-Marquardt on forward sensitivities, from one start or many. */
public final class LeastSquares {
    /** Under multiple shooting the gaps weigh more in each round. What is left of them falls with the square of the weight. */
    private static final double[] GAP_WEIGHTS = {1, 10, 100, 1e3, 1e4};
    /** The weight for the covariance: a greater one would cost it digits. */
    private static final double GAP_WEIGHT_FOR_ERRORS = 1e3;

    private final Unknowns unknowns;
    private final Predictor predictor;
    private final Residuals residuals;
    private final double rtol;
    private final double[] guess;

    /** The best start's end. The counts are of its iterations, and of the starts that reached its cost. */
    @SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
    public record Solution(double[] x, int iterations, boolean converged, int agreeingStarts) {}

    public LeastSquares(
            Simulation template, Parameters start, Unknowns unknowns, List<Dataset> data, UnaryOperator<Expr> loss) {
        this.unknowns = unknowns;
        rtol = template.solver().rtol();
        predictor = new Predictor(template, start, unknowns, data);
        guess = new double[unknowns.count()];
        IntStream.range(0, unknowns.parameters.size())
                .forEach(i -> guess[i] = start.get(unknowns.parameters.get(i).name()));
        guessStates();
        residuals = new Residuals(unknowns, predictor, loss, guess);
    }

    /** A state starts from its first measurement, if that is at the segment's start, and else from where the run has come to. */
    private void guessStates() {
        Map<String, Double> reached = new HashMap<>();
        for (int k = 0; k < unknowns.segments.size() && !unknowns.states.isEmpty(); k++) {
            Segment segment = unknowns.segments.get(k);
            if (k == 0 || unknowns.segments.get(k - 1).isLast()) {
                advance(
                        new Segment(segment.experiment(), segment.start(), segment.start(), List.of(), Map.of(), true),
                        reached);
            }
            segment.unknowns()
                    .forEach((state, index) -> guess[index] = segment.observations().stream()
                            .filter(seen -> seen.output().equals(state) && seen.time() == segment.start())
                            .map(Observation::value)
                            .findFirst()
                            .orElse(reached.getOrDefault(state, 0.0)));
            if (!segment.isLast()) {
                advance(segment, reached);
            }
        }
    }

    private void advance(Segment segment, Map<String, Double> reached) {
        Run run = predictor
                .values(List.of(new Predictor.Shot(segment, guess, new double[0])))
                .get(0);
        if (run.status() != Status.FAILED) {
            unknowns.states.forEach(state -> reached.put(state, run.finalValue(state)));
        }
    }

    /**
     * The first start is the given one.
     *
     * @throws SolveException if the model fails at every start
     */
    public Solution solve(int starts, long seed, int mostIterations) {
        List<double[]> points = IntStream.range(0, starts)
                .mapToObj(start ->
                        start == 0 ? guess : drawn(new SplittableRandom(new SplittableRandom(seed).nextLong() + start)))
                .toList();
        List<Descent> descents = List.of();
        int[] iterations = new int[starts];
        for (int round = 0; round < (unknowns.shoots() ? GAP_WEIGHTS.length : 1); round++) {
            double damping = round == 0 ? 1e-3 : 1e-6 / Math.pow(GAP_WEIGHTS[round], 2);
            descents = residuals.at(points, GAP_WEIGHTS[round]).stream()
                    .map(start -> new Descent(unknowns, start, damping, Math.min(1e-6, 10 * rtol)))
                    .toList();
            descend(descents, GAP_WEIGHTS[round], mostIterations);
            points = descents.stream().map(descent -> descent.at.x).toList();
            for (int start = 0; start < starts; start++) {
                iterations[start] += descents.get(start).iterations;
            }
        }
        List<Descent> sound = descents.stream()
                .filter(descent -> descent.at.failure == null)
                .sorted(Comparator.comparingDouble(descent -> descent.at.cost))
                .toList();
        if (sound.isEmpty()) {
            throw new SolveException(
                    "the model fails at " + (starts == 1 ? "the starting parameters" : "all " + starts + " starts")
                            + ": " + descents.get(0).at.failure);
        }
        Descent best = sound.get(0);
        double alike = 1.001 * best.at.cost + rtol * rtol * sound.get(sound.size() - 1).at.cost;
        return new Solution(best.at.x, iterations[descents.indexOf(best)], best.converged, (int)
                sound.stream().filter(descent -> descent.at.cost <= alike).count());
    }

    private void descend(List<Descent> descents, double gapWeight, int mostIterations) {
        for (List<Descent> active = descents; !active.isEmpty(); ) {
            List<Descent> waiting = new ArrayList<>();
            List<double[]> trials = new ArrayList<>();
            for (Descent descent : active) {
                double[] trial = descent.propose();
                if (trial != null && descent.iterations < mostIterations) {
                    waiting.add(descent);
                    trials.add(trial);
                }
            }
            List<Quadratic> results = trials.isEmpty() ? List.of() : residuals.at(trials, gapWeight);
            IntStream.range(0, results.size()).forEach(i -> waiting.get(i).judge(results.get(i)));
            active = waiting;
        }
    }

    /** Between two bounds evenly, or evenly in the logarithm if both are positive. Else within a factor of ten of the guess. */
    private double[] drawn(SplittableRandom random) {
        double[] x = guess.clone();
        for (int i = 0; i < unknowns.parameters.size(); i++) {
            double lower = unknowns.lower(i);
            double upper = unknowns.upper(i);
            double share = random.nextDouble();
            double value = !Double.isFinite(upper - lower)
                    ? (guess[i] == 0 ? 2 * share - 1 : guess[i] * Math.pow(10, 2 * share - 1))
                    : lower > 0 ? lower * Math.pow(upper / lower, share) : lower + (upper - lower) * share;
            x[i] = Math.max(lower, Math.min(upper, value));
        }
        return x;
    }

    /** Without trusted deviations, one noise variance is estimated from the residuals. */
    public Uncertainty uncertainty(double[] x, int observations, boolean trustsDeviations) {
        Quadratic model = residuals.at(List.of(x), GAP_WEIGHT_FOR_ERRORS).get(0);
        int freedom = observations - unknowns.names.size();
        double variance = trustsDeviations ? 1 : freedom > 0 ? model.weightedSquares / freedom : Double.NaN;
        double threshold = Math.max(unknowns.shoots() ? 1e-8 : 1e-12, Math.min(1e-8, 100 * rtol * rtol));
        return new Uncertainty(model.curvature, unknowns.names.size(), variance, threshold);
    }

    public Curves curves(double[] x) {
        return new Curves(predictor, unknowns, x);
    }
}
