package dev.costate.autodiff.internal;

import static dev.costate.autodiff.internal.Nodes.add;
import static dev.costate.autodiff.internal.Nodes.div;
import static dev.costate.autodiff.internal.Nodes.maskedMul;
import static dev.costate.autodiff.internal.Nodes.mul;
import static dev.costate.autodiff.internal.Nodes.neg;
import static dev.costate.autodiff.internal.Nodes.where;

import dev.costate.autodiff.Expr;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A tangent or cotangent on its way through the graph.
 *
 * @param masked whether a selection may have set it to zero. It then stays zero, whatever it is multiplied by.
 */
record Seed(Node value, boolean masked) {
    Seed plus(@Nullable Seed other) {
        return other == null ? this : new Seed(add(other.value, value), masked && other.masked);
    }

    Seed with(Node newValue) {
        return new Seed(newValue, masked);
    }

    Seed times(Expr factor) {
        return with(masked ? maskedMul(value, factor) : mul(value, factor));
    }

    Seed over(Expr divisor) {
        return masked ? times(div(Nodes.ONE, divisor)) : with(div(value, divisor));
    }

    Seed negate() {
        return with(neg(value));
    }

    Seed onlyIf(Expr condition) {
        return new Seed(where(condition, value, Nodes.ZERO), true);
    }

    Seed unless(Expr condition) {
        return new Seed(where(condition, Nodes.ZERO, value), true);
    }

    /** An array of seeds, in which null stands for zero. */
    static Seed pack(@Nullable Seed[] elements) {
        List<Node> values = new ArrayList<>();
        boolean masked = false;
        for (Seed element : elements) {
            values.add(element == null ? Nodes.ZERO : element.value);
            masked |= element == null || element.masked;
        }
        return new Seed(Nodes.pack(values), masked);
    }
}
