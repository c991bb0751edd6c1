package dev.costate.autodiff.internal.derivative;

import static dev.costate.autodiff.internal.Nodes.add;
import static dev.costate.autodiff.internal.Nodes.div;
import static dev.costate.autodiff.internal.Nodes.maskedMul;
import static dev.costate.autodiff.internal.Nodes.mul;
import static dev.costate.autodiff.internal.Nodes.neg;
import static dev.costate.autodiff.internal.Nodes.where;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A tangent or cotangent on its way through the graph.
 *
 * @param masked whether a selection may have set it to zero. It then stays zero, whatever it is multiplied by.
 * @param unbounded whether it is a cotangent that the infinite slope of a root may have made infinite. A factor of zero then
 *     makes it zero, which mirrors what {@link Partials#isSteep} asks of a tangent.
 */
record Seed(ExprNode value, boolean masked, boolean unbounded) {
    Seed(ExprNode value, boolean masked) {
        this(value, masked, false);
    }

    /** The sum of two seeds, of which null stands for zero. */
    Seed plus(@Nullable Seed other) {
        if (other == null) {
            return this;
        }
        return new Seed(add(other.value, value), masked && other.masked, unbounded || other.unbounded);
    }

    Seed with(ExprNode newValue) {
        return new Seed(newValue, masked, unbounded);
    }

    Seed withMask(boolean newMask) {
        return new Seed(value, newMask, unbounded);
    }

    Seed asUnbounded() {
        return new Seed(value, masked, true);
    }

    Seed times(Expr factor) {
        boolean mayBeInfinityTimesZero = unbounded && ExprNode.of(factor).op() != Op.CONSTANT;
        if (!mayBeInfinityTimesZero) {
            return with(masked ? maskedMul(value, factor) : mul(value, factor));
        }
        return with(masked ? where(factor, maskedMul(value, factor), Nodes.ZERO) : maskedMul(factor, value));
    }

    Seed over(Expr divisor) {
        return masked ? times(div(Nodes.ONE, divisor)) : with(div(value, divisor));
    }

    Seed negate() {
        return with(neg(value));
    }

    Seed onlyIf(Expr condition) {
        return new Seed(where(condition, value, Nodes.ZERO), true, unbounded);
    }

    Seed unless(Expr condition) {
        return new Seed(where(condition, Nodes.ZERO, value), true, unbounded);
    }

    /** An array of seeds, in which null stands for zero. */
    static Seed pack(@Nullable Seed[] elements) {
        List<ExprNode> values = new ArrayList<>();
        boolean masked = false;
        for (Seed element : elements) {
            values.add(element == null ? Nodes.ZERO : element.value);
            masked |= element == null || element.masked;
        }
        return new Seed(Nodes.pack(values), masked);
    }
}
