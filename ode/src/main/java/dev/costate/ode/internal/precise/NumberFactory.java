package dev.costate.ode.internal.precise;

import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Nodes;
import java.math.BigDecimal;
import java.math.MathContext;

/** Makes the numbers of one precision. */
record NumberFactory(int bits, boolean isDoubleDouble) {
    private static final MathContext DIGITS_OF_A_DOUBLE = new MathContext(15);

    /** The extra bits with which a constant is computed before it is rounded. */
    private static final int GUARD_BITS = 8;

    Real of(BigFloat value) {
        return isDoubleDouble ? DoubleDouble.of(value) : value.withBits(bits);
    }

    /** A double that has a decimal of up to 15 digits, such as 0.1, stands for that decimal. */
    Real of(double value) {
        if (value == (long) value || !Double.isFinite(value)) {
            return of(BigFloat.of(value, bits));
        }
        var brief = new BigDecimal(value, DIGITS_OF_A_DOUBLE);
        return of(brief.doubleValue() == value ? BigFloat.of(brief, bits + GUARD_BITS) : BigFloat.of(value, bits));
    }

    /** The value of a constant node, from its exact text if it has one. */
    Real constant(ExprNode node) {
        if (!(node.payload() instanceof String exact)) {
            return of(node.value());
        }
        if (exact.equals(Nodes.PI)) {
            return of(BigFunctions.pi(bits + GUARD_BITS));
        }
        return of(BigFloat.of(new BigDecimal(exact), bits + GUARD_BITS));
    }
}
