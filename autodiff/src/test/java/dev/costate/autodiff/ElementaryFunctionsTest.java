package dev.costate.autodiff;

import static dev.costate.autodiff.Functions.variable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.hipparchus.special.Erf;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Our own elementary functions against the JDK's fdlibm, and Hipparchus for erfc. */
class ElementaryFunctionsTest {
    private static final double[] SPECIAL = {
        0,
        1,
        -1,
        0.5,
        -2.5,
        Double.MIN_VALUE,
        Double.MIN_NORMAL,
        1e-200,
        709.7,
        709.8,
        -745,
        -746,
        1e15,
        -1e22,
        0x1p52 - 0.5,
        Math.PI,
        Math.PI / 2,
        1e6 * Math.PI,
        Double.MAX_VALUE,
        Double.POSITIVE_INFINITY,
        Double.NEGATIVE_INFINITY,
        Double.NaN
    };

    static Stream<Arguments> functions() {
        return Stream.of(
                function("exp(x)", StrictMath::exp, 2),
                function("log(x)", StrictMath::log, 2),
                function("sin(x)", StrictMath::sin, 2),
                function("cos(x)", StrictMath::cos, 2),
                function("tan(x)", StrictMath::tan, 4),
                function("tanh(x)", StrictMath::tanh, 4),
                function("floor(x)", StrictMath::floor, 0),
                function("sign(x)", Math::signum, 0),
                function("sigmoid(x)", x -> 1 / (1 + StrictMath.exp(-x)), 4),
                function("softplus(x)", x -> Math.max(x, 0) + StrictMath.log1p(StrictMath.exp(-Math.abs(x))), 4),
                function("hypot(x, x/2)", x -> StrictMath.hypot(x, x / 2), 2),
                function("x**3", x -> StrictMath.pow(x, 3), 2),
                function("abs(x)**1.5", x -> StrictMath.pow(Math.abs(x), 1.5), 2),
                function("atan(x)", StrictMath::atan, 1));
    }

    private static Arguments function(String formula, DoubleUnaryOperator reference, int ulps) {
        return Arguments.of(formula, reference, ulps);
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("functions")
    void agreesToAFewUlps(String formula, DoubleUnaryOperator reference, int ulps) {
        Evaluator ours = compile(formula);
        Random random = new Random(2);
        DoubleStream spread = DoubleStream.generate(() -> random.nextGaussian() * Math.pow(10, random.nextInt(18) - 4))
                .limit(20_000);
        for (double x : DoubleStream.concat(Arrays.stream(SPECIAL), spread).toArray()) {
            double expected = reference.applyAsDouble(x);
            double actual = ours.apply(x)[0];
            if (Double.compare(actual, expected) != 0) {
                // Beyond 2^40 an angle is first folded into one turn, which keeps the absolute error but not the
                // relative.
                boolean folded = formula.matches("(sin|cos|tan)\\(x\\)") && Math.abs(x) > 0x1p40;
                double unit = folded ? Math.ulp(2.0) * (1 + expected * expected) : Math.ulp(expected);
                assertThat(Math.abs(actual - expected) / unit)
                        .as("%s at %s", formula, x)
                        .isLessThanOrEqualTo(ulps);
            }
        }
    }

    @Test
    void erfcAgreesWithHipparchusFarIntoTheTail() {
        Evaluator ours = compile("erfc(x)");
        for (double x = -6; x < 26; x += 0.0371) {
            assertThat(ours.apply(x)[0] / Erf.erfc(x)).isCloseTo(1, within(1e-14 * (1 + x * x)));
        }
        assertThat(ours.apply(1e300)).containsExactly(0);
        assertThat(ours.apply(Double.NaN)[0]).isNaN();
    }

    private static Evaluator compile(String formula) {
        Expr x = variable("x");
        return Evaluator.of(List.of(x), List.of(Formula.parse(formula).bind(Map.of("x", x))));
    }
}
