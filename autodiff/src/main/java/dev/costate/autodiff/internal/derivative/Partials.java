package dev.costate.autodiff.internal.derivative;

import static dev.costate.autodiff.Functions.cos;
import static dev.costate.autodiff.Functions.cosh;
import static dev.costate.autodiff.Functions.exp;
import static dev.costate.autodiff.Functions.log;
import static dev.costate.autodiff.Functions.sigmoid;
import static dev.costate.autodiff.Functions.sign;
import static dev.costate.autodiff.Functions.sin;
import static dev.costate.autodiff.Functions.sinh;
import static dev.costate.autodiff.Functions.sqrt;
import static dev.costate.autodiff.Functions.square;
import static dev.costate.autodiff.internal.Nodes.ONE;
import static dev.costate.autodiff.internal.Nodes.ZERO;
import static dev.costate.autodiff.internal.Nodes.constant;
import static dev.costate.autodiff.internal.Nodes.div;
import static dev.costate.autodiff.internal.Nodes.maskedMul;
import static dev.costate.autodiff.internal.Nodes.neg;
import static dev.costate.autodiff.internal.Nodes.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.Roots;
import org.jspecify.annotations.Nullable;

/** The derivative rule of each element-wise operation. Forward and reverse sweeps both use it. */
final class Partials {
    private Partials() {}

    /** The seed times the derivative of {@code y} with respect to one operand, or null where that is always zero. */
    static @Nullable Seed chain(ExprNode y, int operand, Seed seed) {
        ExprNode a = y.operand(0);
        ExprNode b = y.operand(y.arity() > 1 ? 1 : 0);
        boolean first = operand == 0;
        return switch (y.op()) {
            case ADD, COPY -> seed;
            case SUB -> first ? seed : seed.negate();
            case NEG -> seed.negate();
            case MUL -> seed.times(first ? b : a);
            case FMA -> operand == 2 ? seed : seed.times(first ? b : a);
            case MASKED_MUL -> new Seed(first ? maskedMul(seed.value(), b) : maskedMul(a, seed.value()), true);
            case DIV -> first ? seed.over(b) : seed.over(b).times(y).negate();
            case POW -> seed.times(first ? powerSlope(a, b) : maskedMul(y, log(a)));
            case SQRT -> seed.times(flatAtOrigin(a, div(constant(0.5), y)));
            case HYPOT -> seed.times(maskedMul(first ? a : b, div(ONE, y)));
            case EXP -> seed.times(y);
            case LOG -> seed.over(a);
            case LOG10 -> seed.over(a.times(log(constant(10))));
            case SIN -> seed.times(cos(a));
            case COS -> seed.times(sin(a)).negate();
            case TAN -> seed.times(square(y).plus(1));
            case ASIN -> seed.over(cosineOfArcsine(a));
            case ACOS -> seed.over(cosineOfArcsine(a)).negate();
            case ATAN -> seed.over(square(a).plus(1));
            case ATAN2 ->
                seed.times(maskedMul(first ? b : neg(a), div(ONE, square(a).plus(square(b)))));
            case SINH -> seed.times(cosh(a));
            case COSH -> seed.times(sinh(a));
            case TANH -> seed.times(ONE.minus(square(y)));
            case SIGMOID -> seed.times(y.times(ONE.minus(y)));
            case SOFTPLUS -> seed.times(sigmoid(a));
            case ERFC -> seed.times(exp(square(a).negate()).times(constant(-2).over(sqrt(Functions.PI))));
            case ABS -> seed.times(sign(a));
            case MIN -> first ? seed.unless(b.lessThan(a)) : seed.onlyIf(b.lessThan(a));
            case MAX -> first ? seed.unless(a.lessThan(b)) : seed.onlyIf(a.lessThan(b));
            case WHERE -> throughSelection(a, operand, seed);
            case SIGN, FLOOR, LESS, LESS_EQUAL, EQUAL -> null;
            default -> throw new IllegalStateException(y.op() + " has no element-wise derivative");
        };
    }

    /**
     * Whether the slope with respect to an operand can be infinite where the value is finite, as that of a root is at zero.
     * What does not move the operand does not move the value either, so zero times that slope is zero.
     */
    static boolean isSteep(ExprNode y, int operand) {
        return operand == 0 && (y.op() == Op.ASIN || y.op() == Op.ACOS || Roots.isRoot(y));
    }

    /** Only the selected branch has a derivative, and the condition has none. */
    private static @Nullable Seed throughSelection(ExprNode condition, int operand, Seed seed) {
        return switch (operand) {
            case 1 -> seed.onlyIf(condition);
            case 2 -> seed.unless(condition);
            default -> null;
        };
    }

    private static Expr cosineOfArcsine(ExprNode x) {
        return sqrt(ONE.minus(x).times(ONE.plus(x)));
    }

    private static Expr powerSlope(ExprNode base, ExprNode exponent) {
        return flatAtOrigin(base, maskedMul(exponent, base.pow(exponent.minus(1))));
    }

    /**
     * A root of a sum of squares is a norm, however it was written. At the origin the squares have zero slope, and the
     * root's infinite slope must not turn that into NaN.
     */
    private static Expr flatAtOrigin(ExprNode radicand, ExprNode slope) {
        return Roots.isSumOfSquares(radicand) ? where(radicand.equalTo(0), ZERO, slope) : slope;
    }
}
