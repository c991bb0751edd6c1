package dev.costate.ode.internal.method;

import static dev.costate.autodiff.Functions.abs;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.square;
import static dev.costate.autodiff.Functions.variable;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.lower.ApproximateMath;
import dev.costate.ode.internal.step.StepWorkspace;
import dev.costate.ode.internal.tableau.Tableau;
import dev.costate.ode.internal.tableau.Weights;
import java.util.List;

/** A step's error, and from it the size of the next by the PI controller of Gustafsson, ACM TOMS 17 (1991), as graphs. */
final class ErrorControl {
    private static final double SAFETY = 0.9;

    /** The controller's gains on this step's error and on the last one's, each to be divided by the order of the error. */
    private static final double PRESENT_GAIN = 0.7;

    private static final double PAST_GAIN = 0.4;

    final Expr next;
    final Expr rtol;
    final Expr atol;
    final Expr lastLogError = variable("lastLogError");

    private final Tableau tableau;
    private final StepFormulas formulas;
    private final int continuousRows;

    ErrorControl(Tableau tableau, StepFormulas formulas, int continuousRows) {
        this.tableau = tableau;
        this.formulas = formulas;
        this.continuousRows = continuousRows;
        next = variable("next", formulas.state.width());
        rtol = variable("rtol", next.width());
        atol = variable("atol", next.width());
    }

    /** The rows of {@link StepWorkspace#errorControl}. Without an estimate, the error only tells whether the step is finite. */
    List<Expr> results() {
        Weights estimate = tableau.error();
        if (estimate == null) {
            return List.of(constant(0), next.minus(next).sum(), constant(1));
        }
        Expr squaredError = sumOfSquares(estimate).over(Math.max(1, continuousRows));
        Expr logError = ApproximateMath.log2(squaredError.plus(1e-40)).times(0.5);
        Expr onAcceptance = lastLogError.times(PAST_GAIN).minus(logError.times(PRESENT_GAIN));
        Expr exponent = where(squaredError.atMost(1), onAcceptance, logError.negate());
        Expr factor = ApproximateMath.exp2(exponent.over(tableau.errorOrder())).times(SAFETY);
        return List.of(larger(logError, constant(StepWorkspace.SMALLEST_LOG_ERROR)), squaredError, factor);
    }

    private Expr sumOfSquares(Weights estimate) {
        List<Expr> errors = formulas.increments(estimate);
        Expr sum = constant(0);
        for (int group = 0; group < errors.size(); group++) {
            RowGroup rows = formulas.groups.get(group);
            // An infinite state would allow any error; x - x turns it into NaN, which rejects the step.
            Expr finite = rows.of(next).minus(rows.of(next));
            if (estimate.slope(tableau.last()) == 0) {
                // The step must also end where the model has rates.
                Expr lastRates = rows.of(formulas.slopes.get(tableau.last()));
                finite = finite.plus(lastRates.minus(lastRates));
            }
            Expr magnitude = larger(abs(rows.of(formulas.state)), abs(rows.of(next)));
            Expr allowed = rows.of(rtol).times(magnitude).plus(rows.of(atol)).plus(Double.MIN_NORMAL);
            sum = sum.plus(square(errors.get(group).over(allowed).plus(finite)).sum());
        }
        return sum;
    }

    /** This is cheaper than max, which has NaN and signed zeros to care for. */
    private static Expr larger(Expr a, Expr b) {
        return where(a.lessThan(b), b, a);
    }
}
