package dev.costate.autodiff;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;
import static dev.costate.autodiff.Functions.wrap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Values and derivatives where a function has an infinite slope or a jump. */
class SingularPointsTest {
    private final Expr p = variable("p");
    private final Expr dose = variable("dose");

    /** The forward and the reverse derivative with respect to p, at a dose of zero. */
    private double[] slopes(String formula, double at) {
        Expr value = Formula.parse(formula).bind(Map.of("p", p, "dose", dose));
        Expr forward = Derivatives.forward(List.of(value), List.of(p), List.of(constant(1)))
                .get(0);
        Expr reverse = Derivatives.gradient(value, List.of(p)).get(0);
        return Evaluator.of(List.of(p, dose), List.of(forward, reverse)).apply(at, 0);
    }

    @ParameterizedTest
    @CsvSource({
        "sqrt(p*dose), 0",
        "p + (dose/p)**0.7, 1",
        "1/(1 + (dose/p)**p), 0",
        "p*asin(1 - p*dose), 1.5707963267948966",
        "p**2 + sqrt(dose*exp(p)), 1"
    })
    void whatDoesNotMoveARootHasNoShareInItsInfiniteSlope(String formula, double expected) {
        assertThat(slopes(formula, 0.5)).containsExactly(new double[] {expected, expected}, within(1e-15));
    }

    @ParameterizedTest
    @ValueSource(strings = {"sqrt(p + dose)", "(2*p)**0.3"})
    void whatMovesItHasAnInfiniteSlope(String formula) {
        assertThat(slopes(formula, 0)).containsOnly(Double.POSITIVE_INFINITY);
    }

    @ParameterizedTest
    @CsvSource({"0.5, 0.5", "4, -2.2831853071795862", "-4, 2.2831853071795862", "100, -0.5309649148733797"})
    void wrapTakesWholeTurnsOffAnAngle(double angle, double expected) {
        assertThat(Evaluator.of(List.of(p), List.of(wrap(p))).apply(angle)[0]).isCloseTo(expected, within(1e-13));
    }

    @Test
    void wrapIncludesTheUpperEndOfItsRange() {
        Evaluator wrapped = Evaluator.of(List.of(p), List.of(wrap(p)));

        assertThat(wrapped.apply(Math.PI)).containsExactly(Math.PI);
        assertThat(wrapped.apply(-Math.PI)).containsExactly(Math.PI);
    }
}
