package dev.costate.training;

import static dev.costate.autodiff.Functions.abs;
import static dev.costate.autodiff.Functions.log;
import static dev.costate.autodiff.Functions.sqrt;
import static dev.costate.autodiff.Functions.square;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;

/** What a residual costs. Each is its square while it is small beside a scale, and all but {@link #SQUARES} then grow more slowly. */
public enum RobustLoss {
    SQUARES,
    /** Linear beyond the scale. Choose it for a few outliers. */
    HUBER,
    /** A smooth form of {@link #HUBER}. */
    SOFT_L1,
    /** Logarithmic, so that gross outliers have almost no pull. It needs a good start. */
    CAUCHY;

    Expr of(Expr residual, double scale) {
        Expr ratio = square(residual.over(scale));
        return switch (this) {
            case SQUARES -> square(residual);
            case HUBER ->
                where(
                        ratio.atMost(1),
                        square(residual),
                        abs(residual).times(2 * scale).minus(scale * scale));
            case SOFT_L1 -> square(residual).times(2).over(sqrt(ratio.plus(1)).plus(1));
            case CAUCHY -> logOfOnePlus(ratio).times(scale * scale);
        };
    }

    /** For a small argument, the series keeps the digits that adding 1 would lose. */
    private static Expr logOfOnePlus(Expr x) {
        Expr series = x.minus(square(x).over(2)).plus(x.pow(3).over(3));
        return where(x.lessThan(1e-5), series, log(x.plus(1)));
    }
}
