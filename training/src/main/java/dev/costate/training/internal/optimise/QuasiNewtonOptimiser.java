package dev.costate.training.internal.optimise;

import dev.costate.ode.SolveException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Line searches along quasi-Newton directions. A parameter that the gradient presses against a bound stays there.
 *
 * <p>Slow progress or a failed line search is no proof of a minimum. Before it ends on a slope, the search asks a tighter solve
 * whether the solver's error is in the way, and if so goes on with that solve. Then it looks for a kink to follow.
 */
public final class QuasiNewtonOptimiser implements Optimiser {
    /** Progress is measured by the mean decrease of the cost over this many iterations. */
    private static final int WINDOW = 10;
    /** At a large slope, slow progress may be a plateau, and is borne for this many iterations. */
    private static final int PATIENCE = 50;
    /** At any slope but zero, slow progress is borne for this share of the iterations so far. */
    private static final double SHARE_OF_PATIENCE = 0.2;
    /** A search that gains less than this share of what its tolerance asks for, at a relative slope over 1, is stuck. */
    private static final double STAGNATION = 0.01;
    /** At this {@link ParameterBounds#relativeGradient} the cost is all but zero, and no measure for the slope any more. */
    private static final double VANISHING_COST = 1e6;

    private static final int MOST_KINKS = 20;

    /**
     * When to end.
     *
     * @param share of the cost, which an iteration must gain on average
     * @param isChosen whether the user gave it, in which case it ends the stage at any slope
     * @param noise the share of the cost that the given solver may be off by
     */
    public record Tolerance(double share, boolean isChosen, double noise) {}

    private final List<CostFunction> costFunctions;
    private final ParameterBounds bounds;
    private final InverseHessian inverseHessian;
    private final Tolerance tolerance;
    /** The {@link ParameterBounds#relativeGradient} that counts as zero. What is left to gain goes with its square. */
    private final double gradientTolerance;
    /** Slow progress means convergence only up to this relative slope. */
    private final double smallGradient;
    /** What the latest iterations gained, in a ring. */
    private double[] decreases = new double[WINDOW];

    private int tightenings;
    private int slowIterations;
    /** Whether the slope has been small since progress became slow. In a narrow valley it leaps up and down with each step. */
    private boolean hadSmallGradient;

    /** How often gradient sampling has led past a failed line search. */
    private int kinks;

    private @Nullable Termination termination;

    /** The cost functions are those of the given solver, and then of ever tighter ones. */
    public QuasiNewtonOptimiser(
            List<CostFunction> costFunctions,
            ParameterBounds bounds,
            InverseHessian inverseHessian,
            Tolerance tolerance) {
        this.tolerance = tolerance;
        this.costFunctions = costFunctions;
        this.bounds = bounds;
        this.inverseHessian = inverseHessian;
        gradientTolerance = Math.max(1e-6, Math.min(1e-4, Math.sqrt(tolerance.share())));
        smallGradient = Math.max(1e-3, Math.min(0.1, 10 * Math.sqrt(tolerance.share())));
        forgetDecreases();
    }

    @Override
    public @Nullable Iterate step(Iterate current, int done) {
        double[] steepestDescent = withoutActive(current, Vectors.times(-1, current.gradient()));
        if (Vectors.norm(steepestDescent) == 0) {
            return end(Termination.converged("the slope is zero"));
        }
        double meanDecrease = Arrays.stream(decreases).sum() / WINDOW;
        boolean isSlow = meanDecrease < tolerance.share() * Math.abs(current.cost());
        hadSmallGradient = isSlow && (hadSmallGradient || bounds.relativeGradient(current) <= smallGradient);
        if (isSlow && slowIterations % WINDOW == 0) {
            boolean mayBeNoise = !hadSmallGradient || meanDecrease < tolerance.noise() * Math.abs(current.cost());
            Iterate tighter = mayBeNoise && !isStationary(current) ? tightenIfNoisy(current, meanDecrease, 0.5) : null;
            if (tighter != null) {
                return tighter;
            }
            if (tolerance.isChosen() || isStationary(current) || slowIterations >= patience(done)) {
                return end(afterSlowProgress(current, meanDecrease));
            }
        }
        slowIterations = isSlow ? slowIterations + 1 : 0;
        int tighteningsBefore = tightenings;
        Iterate next = searchLine(current, steepestDescent);
        if (next != null && tightenings == tighteningsBefore) {
            updateEstimates(current, next, done);
        }
        return next;
    }

    /** A search that has needed many iterations crosses long plateaus, so its patience grows with them, in whole windows. */
    private int patience(int done) {
        int rounds = (int) (SHARE_OF_PATIENCE * done / WINDOW);
        int earned = rounds * WINDOW;
        return hadSmallGradient ? earned : Math.max(PATIENCE, earned);
    }

    private @Nullable Iterate searchLine(Iterate current, double[] steepestDescent) {
        if (!inverseHessian.isEmpty()) {
            double[] direction =
                    withoutActive(current, bounds.feasiblePart(current.x(), inverseHessian.apply(steepestDescent)));
            Iterate next = new LineSearch(costFunction(), bounds, current, direction).find(1);
            if (next == null && !isStationary(current) && bounds.relativeGradient(current) < VANISHING_COST) {
                next = tightenIfNoisy(current, 0.05 * Vectors.dot(steepestDescent, direction), 0.1);
            }
            if (next != null) {
                return next;
            }
        }
        // The estimate may be what misleads, so steepest descent gets a try before the search ends.
        inverseHessian.clear();
        double gradientNorm = Vectors.norm(steepestDescent);
        var descent = new LineSearch(costFunction(), bounds, current, Vectors.times(1 / gradientNorm, steepestDescent));
        Iterate next = descent.find(Math.min(1, gradientNorm));
        descent.requireAnyEvaluated();
        return next != null ? next : afterFailedLineSearch(current);
    }

    /** No line search has found a lower point. */
    private @Nullable Iterate afterFailedLineSearch(Iterate current) {
        if (isStationary(current)) {
            return end(Termination.converged("the slope is zero"));
        }
        if (bounds.relativeGradient(current) >= VANISHING_COST && sample(current).isMinimum) {
            return end(Termination.converged("the cost is at a minimum, and all but zero"));
        }
        Iterate tighter = tightenIfNoisy(current, 100 * Math.ulp(current.cost()), 1e-3);
        if (tighter != null) {
            return tighter;
        }
        GradientSampling around = sample(current);
        if (around.isMinimum) {
            return end(Termination.converged("the cost rises on every side"));
        }
        if (around.lowerPoint != null && kinks < MOST_KINKS) {
            kinks++;
            return around.lowerPoint;
        }
        return end(
                Termination.stalled("no step lowers the cost, " + despiteGradient(current) + "; " + around.obstacle));
    }

    private Termination afterSlowProgress(Iterate current, double meanDecrease) {
        String slow = String.format(
                Locale.ROOT,
                "the last %d iterations gained less than %.2g of the cost each",
                WINDOW,
                tolerance.share());
        if (hadSmallGradient || sample(current).isMinimum) {
            return Termination.converged(slow);
        }
        String reason = slow + ", " + despiteGradient(current);
        boolean stagnates = !tolerance.isChosen()
                && bounds.relativeGradient(current) > 1
                && meanDecrease < STAGNATION * tolerance.share() * Math.abs(current.cost());
        return stagnates ? Termination.stalled(reason) : Termination.limited(reason);
    }

    private String despiteGradient(Iterate current) {
        return String.format(
                Locale.ROOT,
                "though the gradient still has the norm %.3g",
                Vectors.norm(withoutActive(current, current.gradient().clone())));
    }

    /**
     * Goes over to the next tighter solve if that moves the cost by more than this amount, or the gradient by more than this share.
     *
     * @return the same parameters as the tighter solve sees them, or null if the solve stays as it is
     */
    private @Nullable Iterate tightenIfNoisy(Iterate current, double costChange, double gradientShare) {
        if (tightenings + 1 >= costFunctions.size()) {
            return null;
        }
        Iterate tighter;
        try {
            tighter = costFunctions.get(tightenings + 1).at(current.x());
        } catch (SolveException failure) {
            return null;
        }
        double gradientNorm =
                Vectors.norm(withoutActive(current, current.gradient().clone()));
        double gradientError =
                Vectors.norm(withoutActive(current, Vectors.plus(tighter.gradient(), -1, current.gradient())));
        boolean noisy =
                Math.abs(tighter.cost() - current.cost()) > costChange || gradientError > gradientShare * gradientNorm;
        if (!noisy || tighter.diverged() > current.diverged()) {
            return null;
        }
        tightenings++;
        forgetDecreases();
        return tighter;
    }

    private void updateEstimates(Iterate current, Iterate next, int done) {
        if (next.diverged() < current.diverged()) {
            inverseHessian.clear();
            forgetDecreases();
            return;
        }
        decreases[done % WINDOW] = current.cost() - next.cost();
        double[] step = Vectors.plus(next.x(), -1, current.x());
        double[] change = withoutActive(current, Vectors.plus(next.gradient(), -1, current.gradient()));
        // The curvature condition keeps the estimate positive definite.
        if (Vectors.dot(step, change) > 1e-10 * Vectors.norm(step) * Vectors.norm(change)) {
            inverseHessian.update(step, change);
        }
    }

    @Override
    public @Nullable Termination termination() {
        return termination;
    }

    @Override
    public int tightenings() {
        return tightenings;
    }

    /** The first array holds the gains and then the counts, which a checkpoint may lack. */
    @Override
    public List<double[]> state() {
        double[] progress = DoubleStream.concat(
                        Arrays.stream(decreases),
                        DoubleStream.of(tightenings, slowIterations, kinks, hadSmallGradient ? 1 : 0))
                .toArray();
        return Stream.concat(Stream.<double[]>of(progress), inverseHessian.contents().stream())
                .toList();
    }

    @Override
    public void restore(List<double[]> state) {
        double[] progress = Arrays.copyOf(state.get(0), WINDOW + 4);
        decreases = Arrays.copyOf(progress, WINDOW);
        tightenings = (int) progress[WINDOW];
        slowIterations = (int) progress[WINDOW + 1];
        kinks = (int) progress[WINDOW + 2];
        hadSmallGradient = progress[WINDOW + 3] == 1;
        inverseHessian.restore(state.subList(1, state.size()));
    }

    private @Nullable Iterate end(Termination why) {
        termination = why;
        return null;
    }

    private void forgetDecreases() {
        Arrays.fill(decreases, Double.POSITIVE_INFINITY);
        slowIterations = 0;
    }

    private boolean isStationary(Iterate point) {
        return bounds.relativeGradient(point) <= gradientTolerance;
    }

    private GradientSampling sample(Iterate point) {
        return new GradientSampling(costFunction(), bounds, point, gradientTolerance);
    }

    private CostFunction costFunction() {
        return costFunctions.get(tightenings);
    }

    /** Zeroes, in place, the elements that an active bound holds. */
    private double[] withoutActive(Iterate point, double[] vector) {
        Arrays.setAll(vector, i -> bounds.isActive(point, i) ? 0 : vector[i]);
        return vector;
    }
}
