package dev.costate.autodiff.internal.interval;

import static dev.costate.autodiff.Functions.array;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.tanh;
import static dev.costate.autodiff.Functions.variable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Evaluator;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Formula;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.LayerShape;
import dev.costate.autodiff.internal.Nodes;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Interval arithmetic, against the values that a formula takes at points within its intervals. */
class IntervalsTest {
    private final List<Expr> ends =
            Stream.of("x0", "x1", "y0", "y1").map(Functions::variable).toList();
    private final Expr x = variable("x");
    private final Expr y = variable("y");

    private Evaluator bounds(Expr value) {
        Enclosure bound = IntervalExtension.of(
                        List.of(value),
                        Map.of(x, new Enclosure(ends.get(0), ends.get(1)), y, new Enclosure(ends.get(2), ends.get(3))),
                        Map.of())
                .get(0);
        return Evaluator.of(ends, List.of(bound.lower(), bound.upper()));
    }

    private void assertEnclosed(Expr value) {
        Evaluator exact = Evaluator.of(List.of(x, y), List.of(value));
        Evaluator bounds = bounds(value);
        var random = new SplittableRandom(1);
        int checked = 0;
        for (int box = 0; box < 300; box++) {
            double width = Math.pow(10, random.nextDouble(-3, 1));
            double left = random.nextDouble(-4, 4);
            double bottom = random.nextDouble(-4, 4);
            double[] range = bounds.apply(left, left + width, bottom, bottom + width);
            for (int point = 0; point < 20; point++) {
                double found = exact.apply(left + width * random.nextDouble(), bottom + width * random.nextDouble())[0];
                if (!Double.isNaN(found + range[0]) && !Double.isNaN(range[1])) {
                    double rounding = 1e-13 * Math.abs(found);
                    assertThat(found).isBetween(range[0] - rounding, range[1] + rounding);
                    checked++;
                }
            }
        }
        assertThat(checked).isGreaterThan(1000);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "x*y - x**2 + 3/y",
                "-2*x/(1 + y**2)",
                "sin(3*x) + cos(x*y)",
                "tan(x) - tanh(y)",
                "sqrt(x) + log(abs(y)) + log10(x)",
                "asin(x/2) - acos(y/3) + atan(x)",
                "atan2(y, x)",
                "exp(-x**2)*sinh(y)/cosh(x)",
                "sigmoid(x) + softplus(y) - erfc(x)",
                "hypot(x, y)",
                "x**3 + y**4 + x**-1 + y**-2",
                "x**0.3 + abs(x)**y + 2**y",
                "min(x, y) - max(x, -y) + clamp(x, -1, y)",
                "where(x < y, x, -y) + (x >= 1) + sign(y) + floor(x)",
                "wrap(3*x)"
            })
    void everyValueLiesWithinItsBounds(String formula) {
        Expr value = Formula.parse(formula).bind(Map.of("x", x, "y", y));

        assertEnclosed(value);
        assertEnclosed(Derivatives.forward(List.of(value), List.of(x, y), List.of(constant(1), y))
                .get(0));
    }

    /** Where a function changes its formula, it could step backwards and leave the bounds that its ends give. */
    @ParameterizedTest
    @CsvSource({
        "atan(x), 0.6",
        "atan(x), 2",
        "'atan2(x, y)', 0.6",
        "'atan2(x, -y)', 2",
        "asin(x), 0.5",
        "acos(x), 0.5",
        "acos(x), -0.5",
        "sinh(x), 0.34657359027997264",
        "cosh(x), 0.34657359027997264",
        "sinh(x), 40",
        "log10(x), 1.4142135623730951",
        "x**1.4, 1.4142135623730951"
    })
    void boundsHoldWithinRoundingWhereAFunctionChangesItsFormula(String formula, double seam) {
        Expr value = Formula.parse(formula).bind(Map.of("x", x, "y", y));
        Evaluator exact = Evaluator.of(List.of(x, y), List.of(value));
        Evaluator bounds = bounds(value);
        double step = Math.ulp(seam);
        for (int place = -8; place <= 8; place++) {
            double middle = seam + place * step;
            double[] range = bounds.apply(middle - step, middle + step, 1, 1);
            double found = exact.apply(middle, 1)[0];
            assertThat(found).isBetween(range[0] - Math.ulp(found), range[1] + Math.ulp(found));
        }
    }

    @Test
    void aLayerIsBounded() {
        var random = new SplittableRandom(2);
        var shape = new LayerShape(5, 2, true);
        Expr weights = array(random.doubles(shape.size(), -2, 2)
                .mapToObj(Functions::constant)
                .toList());

        assertEnclosed(tanh(Nodes.dense(shape, ExprNode.of(weights), ExprNode.of(array(List.of(x, y)))))
                .sum());
    }

    @ParameterizedTest
    @CsvSource({"x**2, 0, 4", "sin(x), -0.8414709848078965, 1", "abs(x) - y, -4, -1", "1/y, 0.25, 0.3333333333333333"})
    void aVariableThatIsReadOnceGivesTheExactRange(String formula, double lower, double upper) {
        assertThat(bounds(Formula.parse(formula).bind(Map.of("x", x, "y", y))).apply(-1, 2, 3, 4))
                .containsExactly(new double[] {lower, upper}, within(1e-15));
    }
}
