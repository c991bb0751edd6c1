package dev.costate.autodiff;

import static dev.costate.autodiff.Functions.array;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ExpressionsTest {
    private final Expr x = variable("x");
    private final Expr y = variable("y");

    @Test
    void substitutionRemovesAVariable() {
        List<Expr> replaced = Expressions.substitute(List.of(x.times(y), x.plus(1)), Map.of(x, constant(3)));

        assertThat(Expressions.variables(replaced)).containsExactly(y);
        assertThat(Expressions.constantValue(replaced.get(0))).isEmpty();
        assertThat(Expressions.constantValue(replaced.get(1))).hasValue(4);
    }

    @Test
    void piIsALiteralOnlyOnceItIsSimplified() {
        List<Expr> simplified = Expressions.simplify(List.of(Functions.PI.times(2), x.times(Functions.PI)));

        assertThat(Expressions.literalValue(constant(0))).hasValue(0);
        assertThat(Expressions.literalValue(Functions.PI)).isEmpty();
        assertThat(Expressions.literalValue(simplified.get(0))).hasValue(2 * Math.PI);
        assertThat(Expressions.literalValue(simplified.get(1))).isEmpty();
    }

    @Test
    void anOperationTakesAWholeArrayAndIsDifferentiated() {
        Expr product = Expressions.applyToArray(
                new ProductOfTwo(), array(List.of(x, y)).plus(1));
        Expr slope = Derivatives.gradient(product, List.of(x)).get(0);

        assertThat(Evaluator.of(List.of(x, y), List.of(product, slope)).apply(1, 3))
                .containsExactly(8, 4);
    }

    private record ProductOfTwo() implements Operation {
        @Override
        public int outputs() {
            return 1;
        }

        @Override
        public void evaluate(double[][] inputs, double[][] outputs, int count) {
            for (int run = 0; run < count; run++) {
                outputs[run][0] = inputs[run][0] * inputs[run][1];
            }
        }

        @Override
        public Expr pullback(Expr input, Expr output, Expr cotangent) {
            return output.times(cotangent).over(input);
        }
    }
}
