package dev.costate.autodiff.internal;

import static dev.costate.autodiff.Functions.array;
import static dev.costate.autodiff.Functions.log;
import static dev.costate.autodiff.Functions.variable;
import static org.assertj.core.api.Assertions.assertThat;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Formula;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class NonFiniteTest {
    private final Expr x = variable("x");

    @Test
    void aFiniteValueHasNoCause() {
        assertThat(trace(parse("where(x < 0, 1, sqrt(x))"), -1)).isNull();
    }

    @Test
    void theCauseIsTheFirstOperationInTheSelectedBranch() {
        assertThat(trace(parse("1 + where(x > 0, log(x), 2*sqrt(x))"), -0.5).equation())
                .isEqualTo("sqrt(-0.500000) is NaN");
    }

    @Test
    void theCauseIsFollowedToOneElementOfAnArray() {
        Expr logarithms = log(array(List.of(x.plus(1), x, x.minus(1))));
        assertThat(trace(logarithms.sum(), 0).equation()).isEqualTo("log(0.00000) is -Infinity");
        assertThat(trace(logarithms.get(2), 0).equation()).isEqualTo("log(-1.00000) is NaN");
    }

    private Expr parse(String formula) {
        return Formula.parse(formula).bind(Map.of("x", x));
    }

    private NonFinite trace(Expr value, double at) {
        return NonFinite.trace(value, List.of(x), new double[] {at});
    }
}
