package dev.costate.training.internal.residual;

import dev.costate.ode.Model;
import dev.costate.ode.Solver;
import dev.costate.training.internal.data.Observation;
import dev.costate.training.internal.evaluation.StricterSolvers;
import dev.costate.training.internal.leastsquares.GaussNewtonModel;
import dev.costate.training.internal.optimise.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Keeps a fit's solver accurate enough for its data: suits atol to their size, checks a result, and tightens the solve. */
public final class AccuracyControl {
    private static final int STEPS_OF_A_CHECK = 1000;
    private static final int MOST_TIGHTENINGS = 4;
    /** An error of this share of the residuals moves an estimate by a small part of its standard error. */
    private static final double HARMLESS_SHARE = 1e-3;
    /** An error of this share of the residuals is worth telling the user of, even after the fit has got rid of it. */
    private static final double NOTABLE_SHARE = 0.01;
    /** Exact data leave nothing but the solver's error in the residuals. It is harmless up to this share of the data. */
    private static final double HARMLESS_SHARE_OF_DATA = 1e-5;

    /**
     * A point as an independent, stricter solve sees it.
     *
     * @param error the norm of the change of all residuals, the gaps between segments among them
     * @param misfitError the norm of the change of the observations' residuals alone
     * @param failure why the stricter solve failed, which leaves the numbers without meaning
     */
    public record AccuracyCheck(
            double error,
            double misfitError,
            double squares,
            double strictSquares,
            @Nullable String failure) {}

    private final Model model;
    private final Unknowns unknowns;
    private final Predictor predictor;
    private final Residuals residuals;
    private final double dataNorm;
    private final double duration;
    private int tightenings;
    /** The user's solver, with its atol suited to the model. */
    private Solver given;

    public AccuracyControl(Model model, Unknowns unknowns, Predictor predictor, Residuals residuals) {
        this.model = model;
        this.unknowns = unknowns;
        this.predictor = predictor;
        this.residuals = residuals;
        given = predictor.solver();
        dataNorm = Vectors.norm(
                unknowns.observations().mapToDouble(Observation::weightedValue).toArray());
        duration = unknowns.segments.stream()
                        .mapToDouble(ShootingSegment::stop)
                        .max()
                        .orElseThrow()
                - unknowns.segments.get(0).start();
    }

    /**
     * Suits atol to the data, and tightens the solve if it is too coarse even at the guess. A search in the solver's error
     * would use up its iterations, and might end anywhere.
     */
    public void prepare(double[] guess) {
        if (given.fixedStep() > 0) {
            return;
        }
        var sizes = new StateSizes(model, unknowns, predictor, guess);
        adopt(sizes.suitedToData(given), guess);
        if (!isSoundAt(guess)) {
            Solver before = given;
            adopt(sizes.suitedToAllStates(given), guess);
            if (!isSoundAt(guess)) {
                adopt(before, guess);
                tighten(guess);
            }
        }
    }

    private void adopt(Solver solver, double[] x) {
        if (!solver.equals(given) && tryToUse(solver, x)) {
            given = solver;
        }
    }

    /** A guess that cannot be solved or checked tells nothing against the solver. */
    private boolean isSoundAt(double[] x) {
        Residuals.ResidualValues plain = residuals.values(x, 1, predictor.solver());
        return plain.failure() != null || !isNotable(compare(plain, plain.all(), x, 1));
    }

    /** Compares both the solve with sensitivities, which the search saw, and the plain one, which is reported. */
    public AccuracyCheck check(GaussNewtonModel at, double gapWeight) {
        return compare(residuals.values(at.x, gapWeight, predictor.solver()), at.residuals(), at.x, gapWeight);
    }

    private AccuracyCheck compare(Residuals.ResidualValues plain, double[] searched, double[] x, double gapWeight) {
        Residuals.ResidualValues strict =
                plain.failure() == null ? residuals.values(x, gapWeight, independent()) : plain;
        if (strict.failure() != null) {
            return new AccuracyCheck(0, 0, 0, 0, strict.failure());
        }
        double[] searchError = Vectors.plus(searched, -1, strict.all());
        double[] plainError = Vectors.plus(plain.all(), -1, strict.all());
        return new AccuracyCheck(
                predictor.solver().fixedStep() > 0 ? 0 : Vectors.norm(searchError),
                Math.max(residuals.normOfObservations(searchError), residuals.normOfObservations(plainError)),
                Math.pow(residuals.normOfObservations(plain.all()), 2),
                Math.pow(residuals.normOfObservations(strict.all()), 2),
                null);
    }

    public boolean isHarmless(AccuracyCheck check) {
        return check.misfitError() <= allowed(check, HARMLESS_SHARE, HARMLESS_SHARE_OF_DATA);
    }

    /** Makes the solver of a check that of the fit, unless the steps are fixed, it is strict enough already, or it fails. */
    public boolean tighten(double[] x) {
        if (given.fixedStep() > 0 || tightenings == MOST_TIGHTENINGS || !tryToUse(independent(), x)) {
            return false;
        }
        tightenings++;
        return true;
    }

    /** What there is to say about the end of a fit, with its check. */
    public List<String> warnings(AccuracyCheck last, double[] x) {
        List<String> warnings = new ArrayList<>();
        if (last.failure() != null) {
            warnings.add("the fit could not be checked, because a stricter solve fails: " + last.failure());
        } else if (isNotable(last)) {
            warnings.add(describe(last) + ", so the estimates depend on the solver's error; "
                    + (predictor.solver().fixedStep() > 0
                            ? "shorten solve.step"
                            : "lower solve.rtol and solve.atol, or set solve.max_step"));
        } else if (tightenings > 0 && isTooCoarse(given, x)) {
            Solver used = predictor.solver();
            warnings.add(String.format(
                    Locale.ROOT,
                    "the given solver settings miss the values of a stricter solve, so the fit went on with rtol %.2g, atol %.2g"
                            + " and max_step %.2g; simulate with these too",
                    used.rtol(),
                    used.atol(),
                    used.maxStep()));
        }
        return warnings;
    }

    private boolean isTooCoarse(Solver solver, double[] x) {
        Residuals.ResidualValues plain = residuals.values(x, 1, solver);
        return plain.failure() != null || isNotable(compare(plain, plain.all(), x, 1));
    }

    private boolean isNotable(AccuracyCheck check) {
        return check.misfitError() > allowed(check, NOTABLE_SHARE, 10 * HARMLESS_SHARE_OF_DATA);
    }

    private double allowed(AccuracyCheck check, double shareOfResiduals, double shareOfData) {
        return Math.max(shareOfResiduals * Math.sqrt(check.strictSquares()), shareOfData * dataNorm);
    }

    private static String describe(AccuracyCheck check) {
        return String.format(
                Locale.ROOT,
                "a stricter solve moves the fitted values, and the rss from %.6g to %.6g",
                check.squares(),
                check.strictSquares());
    }

    private Solver independent() {
        return StricterSolvers.independent(predictor.solver(), model, duration, STEPS_OF_A_CHECK);
    }

    /** Keeps the present solver if the sensitivities cannot be solved with this one. */
    private boolean tryToUse(Solver solver, double[] x) {
        Solver before = predictor.solver();
        predictor.use(solver);
        boolean works = residuals.at(List.of(x), 1).get(0).failure == null;
        if (!works) {
            predictor.use(before);
        }
        return works;
    }
}
