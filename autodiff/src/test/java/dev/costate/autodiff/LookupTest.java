package dev.costate.autodiff;

import static dev.costate.autodiff.Functions.variable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LookupTest {
    private static final double[] KNOTS = {-1, 0, 0.5, 2, 3};

    private final Expr x = variable("x");
    private final Expr y = variable("y");

    /** The value, and its derivatives in x and y. */
    private Evaluator evaluator(Expr value) {
        return Evaluator.of(
                List.of(x, y),
                Stream.concat(Stream.of(value), Derivatives.gradient(value, List.of(x, y)).stream())
                        .toList());
    }

    @Test
    void holdAndLinearTablesKeepTheirEndValues() {
        double[] values = {1, 3, 2, 5, 4};
        Evaluator hold = evaluator(Lookup.of(Interpolation.HOLD, KNOTS, values).apply(x));
        Evaluator linear =
                evaluator(Lookup.of(Interpolation.LINEAR, KNOTS, values).apply(x));

        assertThat(DoubleStream.of(-5, -1, 0, 0.49, 3, 9)
                        .map(at -> hold.apply(at, 0)[0])
                        .toArray())
                .containsExactly(1, 1, 3, 3, 4, 4);
        assertThat(linear.apply(1, 0)).containsExactly(3, 2, 0);
        assertThat(linear.apply(-7, 0)).containsExactly(1, 0, 0);
        assertThat(linear.apply(7, 0)).containsExactly(4, 0, 0);
        assertThat(linear.apply(Double.NaN, 0)[0]).isNaN();
    }

    @Test
    void aCubicTableReproducesABicubicAndItsSlopes() {
        double[] columns = {0, 1, 1.5, 4};
        double[][] values = Arrays.stream(KNOTS)
                .mapToObj(u -> Arrays.stream(columns)
                        .map(v -> u * u * u * v - u * v * v * v)
                        .toArray())
                .toArray(double[][]::new);
        Evaluator table =
                evaluator(Lookup.of(Interpolation.CUBIC, KNOTS, columns, values).apply(x, y));
        var random = new SplittableRandom(1);

        for (int trial = 0; trial < 50; trial++) {
            double u = random.nextDouble(-1, 3);
            double v = random.nextDouble(0, 4);
            assertThat(table.apply(u, v))
                    .containsExactly(
                            new double[] {
                                u * u * u * v - u * v * v * v, 3 * u * u * v - v * v * v, u * u * u - 3 * u * v * v
                            },
                            within(1e-11));
        }
    }

    @Test
    void badTablesAreRefused() {
        assertThatThrownBy(() -> Lookup.of(Interpolation.LINEAR, new double[] {1, 0}, new double[2]))
                .hasMessageContaining("increase");
        assertThatThrownBy(() -> Lookup.of(Interpolation.LINEAR, KNOTS, new double[2]))
                .hasMessageContainingAll("5", "2");
        assertThatThrownBy(() -> Lookup.of(Interpolation.LINEAR, new double[] {0, 1}, new double[] {0, Double.NaN}))
                .hasMessageContaining("NaN");
    }
}
