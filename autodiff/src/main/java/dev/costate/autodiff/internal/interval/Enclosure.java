package dev.costate.autodiff.internal.interval;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.max;
import static dev.costate.autodiff.Functions.min;
import static dev.costate.autodiff.Functions.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Op;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;

/**
 * Two expressions between which a value lies. The arithmetic is that of Moore, Interval Analysis (1966), rounded to nearest,
 * so a bound may be off by a rounding error. A bound that is NaN says nothing.
 */
public record Enclosure(Expr lower, Expr upper) {
    private static final Expr INFINITY = constant(Double.POSITIVE_INFINITY);

    public static Enclosure point(Expr value) {
        return new Enclosure(value, value);
    }

    public static Enclosure around(Expr middle, Expr radius) {
        return new Enclosure(middle.minus(radius), middle.plus(radius));
    }

    /** The values of a polynomial from 0 to 1, given its coefficients from the constant up. */
    public static Enclosure ofPolynomial(List<Expr> coefficients) {
        Enclosure sum = point(coefficients.get(coefficients.size() - 1));
        for (int power = coefficients.size() - 2; power >= 0; power--) {
            sum = sum.withZero().plus(point(coefficients.get(power)));
        }
        return sum;
    }

    private Enclosure withZero() {
        return isPoint() && ExprNode.of(lower).is(0) ? this : hull(point(constant(0)));
    }

    /** Whether both ends are the same expression. */
    boolean isPoint() {
        return lower.equals(upper);
    }

    Expr middle() {
        return isPoint() ? lower : lower.plus(upper).times(0.5);
    }

    Expr radius() {
        return upper.minus(lower).times(0.5);
    }

    Expr containsZero() {
        return lower.atMost(0).and(upper.atLeast(0));
    }

    Expr isZero() {
        return lower.equalTo(0).and(upper.equalTo(0));
    }

    /** The image under a function that never falls. */
    Enclosure mapIncreasing(UnaryOperator<Expr> function) {
        if (isPoint()) {
            return point(function.apply(lower));
        }
        return new Enclosure(function.apply(lower), function.apply(upper));
    }

    /** The image under a function that never rises. */
    Enclosure mapDecreasing(UnaryOperator<Expr> function) {
        if (isPoint()) {
            return point(function.apply(lower));
        }
        return new Enclosure(function.apply(upper), function.apply(lower));
    }

    /** The image under a function of two values that never falls in either. */
    Enclosure mapIncreasing(Enclosure other, BinaryOperator<Expr> function) {
        return new Enclosure(function.apply(lower, other.lower), function.apply(upper, other.upper));
    }

    /** The smallest interval that contains both. */
    Enclosure hull(Enclosure other) {
        return new Enclosure(min(lower, other.lower), max(upper, other.upper));
    }

    /** Drops what lies below a function's domain. If that is all, the upper end stays outside, so that the function is NaN. */
    Enclosure from(double least) {
        return new Enclosure(max(lower, constant(least)), upper);
    }

    /** Drops what lies above a function's domain. If that is all, the lower end stays outside, so that the function is NaN. */
    Enclosure upTo(double greatest) {
        return new Enclosure(lower, min(upper, constant(greatest)));
    }

    static Enclosure select(Expr condition, Enclosure ifTrue, Enclosure ifFalse) {
        return ifTrue.mapIncreasing(ifFalse, (a, b) -> where(condition, a, b));
    }

    static Enclosure everything() {
        return new Enclosure(INFINITY.negate(), INFINITY);
    }

    Enclosure plus(Enclosure other) {
        return mapIncreasing(other, Expr::plus);
    }

    Enclosure negate() {
        return mapDecreasing(Expr::negate);
    }

    Enclosure times(Enclosure other) {
        if (other.isPoint()) {
            return scaled(other.lower, Expr::times);
        }
        if (isPoint()) {
            return other.scaled(lower, Expr::times);
        }
        return scaled(other.lower, Expr::times).hull(scaled(other.upper, Expr::times));
    }

    Enclosure over(Enclosure divisor) {
        Enclosure quotient = scaled(divisor.lower, Expr::over);
        if (divisor.isPoint()) {
            return quotient;
        }
        return select(divisor.containsZero(), everything(), quotient.hull(scaled(divisor.upper, Expr::over)));
    }

    /** The product or quotient with one number. Unless its sign is known, either end may come out lower. */
    private Enclosure scaled(Expr factor, BinaryOperator<Expr> operation) {
        UnaryOperator<Expr> scale = end -> operation.apply(end, factor);
        ExprNode known = ExprNode.of(factor);
        if (known.op() == Op.CONSTANT || isPoint()) {
            return known.value() < 0 ? mapDecreasing(scale) : mapIncreasing(scale);
        }
        return point(scale.apply(lower)).hull(point(scale.apply(upper)));
    }

    /** The absolute values. */
    Enclosure magnitude() {
        return new Enclosure(max(max(lower, upper.negate()), constant(0)), max(lower.negate(), upper));
    }
}
