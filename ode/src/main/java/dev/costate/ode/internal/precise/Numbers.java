package dev.costate.ode.internal.precise;

import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.Nodes;
import java.math.BigDecimal;
import java.math.MathContext;

/** Makes the numbers of one precision. */
record Numbers(int bits, boolean isDoubleDouble) {
    private static final MathContext DIGITS_OF_A_DOUBLE = new MathContext(15);

    Real of(BigFloat value) {
        return isDoubleDouble ? DoubleDouble.of(value) : value.withBits(bits);
    }

    /** A double that has a decimal of up to 15 digits, such as 0.1, stands for that decimal. */
    Real of(double value) {
        if (value == (long) value || !Double.isFinite(value)) {
            return of(BigFloat.of(value, bits));
        }
        var brief = new BigDecimal(value, DIGITS_OF_A_DOUBLE);
        return of(brief.doubleValue() == value ? BigFloat.of(brief, bits + 8) : BigFloat.of(value, bits));
    }

    Real constant(Node node) {
        return !(node.payload() instanceof String exact)
                ? of(node.value())
                : of(exact.equals(Nodes.PI) ? BigFunctions.pi(bits + 8) : BigFloat.of(new BigDecimal(exact), bits + 8));
    }
}
