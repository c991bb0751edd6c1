package dev.costate.autodiff;

import static dev.costate.autodiff.Functions.array;
import static dev.costate.autodiff.Functions.sin;
import static dev.costate.autodiff.Functions.variable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BatchEvaluatorTest {
    private final Expr x = variable("x");
    private final Expr y = variable("y");
    private final List<Expr> variables = List.of(x, y);
    private final List<Expr> outputs = List.of(x.times(y).plus(sin(x)), x.over(y.plus(2)));

    private static double[] column(int seed, int points) {
        return new SplittableRandom(seed).doubles(points).toArray();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 15, 16, 17, 100})
    void eachPointAgreesWithTheEvaluator(int points) {
        double[] xs = column(1, points);
        double[] ys = column(2, points);
        double[][] exact = BatchEvaluator.of(variables, outputs).apply(xs, ys);
        double[][] relaxed = BatchEvaluator.relaxed(variables, outputs).apply(xs, ys);
        Evaluator single = Evaluator.of(variables, outputs);

        assertThat(exact).hasDimensions(2, points);
        for (int i = 0; i < points; i++) {
            double[] expected = single.apply(xs[i], ys[i]);
            assertThat(new double[] {exact[0][i], exact[1][i]}).containsExactly(expected);
            assertThat(new double[] {relaxed[0][i], relaxed[1][i]}).containsExactly(expected, within(1e-15));
        }
    }

    @Test
    void aSingleValueHoldsAtEveryPoint() {
        BatchEvaluator difference = BatchEvaluator.of(variables, List.of(x.minus(y)));

        assertThat(difference.apply(new double[] {10}, new double[] {1, 2, 3})[0])
                .containsExactly(9, 8, 7);
        assertThat(difference.apply(new double[] {1, 2, 3}, new double[] {10})[0])
                .containsExactly(-9, -8, -7);
        assertThat(difference.apply(new double[0], new double[] {10})[0]).isEmpty();
    }

    @Test
    void anArrayHasAColumnForEachElement() {
        assertThat(BatchEvaluator.of(variables, List.of(array(List.of(y, x)), x.plus(y)))
                        .apply(new double[] {1, 2}, new double[] {3, 4}))
                .isDeepEqualTo(new double[][] {{3, 4}, {1, 2}, {4, 6}});
    }

    @Test
    void threadsMayShareIt() {
        BatchEvaluator shared = BatchEvaluator.of(variables, outputs);
        List<double[][]> results = IntStream.range(0, 32)
                .parallel()
                .mapToObj(seed -> shared.apply(column(seed, 500), column(-seed, 500)))
                .toList();

        for (int seed = 0; seed < results.size(); seed++) {
            assertThat(results.get(seed)).isDeepEqualTo(shared.apply(column(seed, 500), column(-seed, 500)));
        }
    }

    @Test
    void wrongColumnsAreRefused() {
        BatchEvaluator evaluator = BatchEvaluator.of(variables, outputs);

        assertThatIllegalArgumentException()
                .isThrownBy(() -> evaluator.apply(new double[3]))
                .withMessage("Expected 2 columns, not 1");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> evaluator.apply(new double[3], new double[2]))
                .withMessage("Expected columns of 1 or 3 values, not 2");
    }
}
