package dev.costate.autodiff;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormulaTest {
    private static final Map<String, Expr> SCOPE = Map.of("x", constant(3), "theta", constant(0.5));

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            1 + 2*3 - 8/4/2; 6
            -x**2; -9
            2**3**2; 512
            2^-1; 0.5
            -2**-x; -0.125
            1_000.5e-1 + .5 + 2.; 102.55
            1 < x <= 3; 1
            1 < x < 2; 0
            3 > 2 > 1; 1
            x != 3 or x == 3 and not x < 0; 1
            not x > 5; 1
            0 or x; 3
            2 and x; 3
            where(x > 2, 10, 20) + where(0, 1, 2); 12
            min(x, 2, 5) + max(1, x); 5
            clamp(x, -1, 1); 1
            hypot(x, 4) + norm(1, 2, 2); 8
            floor(-2.5) + sign(-x) + abs(-x); -1
            sin(30*deg) + cos(pi); -0.5
            atan2(1, -1)/pi; 0.75
            log10(1000) + log(exp(2)); 5
            sigmoid(0) + softplus(0)/log(2); 1.5
            """)
    void readsAsPythonDoes(String text, double expected) {
        assertThat(Evaluator.valueOf(Formula.parse(text).bind(SCOPE))).isCloseTo(expected, within(1e-13));
    }

    @Test
    void aModelsNamesHideBuiltInOnes() {
        Expr value =
                Formula.parse("deg + floor + floor(2.5)").bind(Map.of("deg", constant(10), "floor", constant(100)));
        assertThat(Evaluator.valueOf(value)).isEqualTo(112);
    }

    @Test
    void listsItsNamesInOrderOfUse() {
        assertThat(Formula.parse("b*sin(a) + b").names()).containsExactly("b", "a");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            2*thetta | column 3 | did you mean 'theta'?
            sni(x) | column 1 | did you mean 'sin'?
            x + | column 4 | the formula ends
            (x + 1 | column 7 | expected ')'
            2 x | column 3 | expected an operator
            atan2(x) | column 1 | takes 2 arguments, not 1
            x = 2 | column 3 | compare with '=='
            1 if x else 2 | column 3 | where(condition, a, b)
            sin + 1 | column 1 | is a function
            1e999 | column 1 | too large
            __import__('os') | column 12 | unexpected character
            """)
    void errorsNameThePlaceAndTheCause(String text, String place, String cause) {
        assertThatThrownBy(() -> Formula.parse(text).bind(SCOPE))
                .isInstanceOf(FormulaException.class)
                .hasMessageContainingAll(place, cause);
    }

    @Test
    void deepNestingIsRefusedAndLongSumsAreNot() {
        assertThatThrownBy(() -> Formula.parse("(".repeat(100_000))).hasMessageContaining("levels deep");
        Expr x = variable("x");
        Expr sum = Formula.parse("x*x" + " + x".repeat(30_000)).bind(Map.of("x", x));
        assertThat(Evaluator.of(
                                List.of(x),
                                List.of(
                                        sum,
                                        Derivatives.gradient(sum, List.of(x)).get(0)))
                        .apply(2))
                .containsExactly(60_004, 30_004);
    }

    @Test
    void randomTextEitherParsesOrGetsAFormulaError() {
        String[] pieces = {
            "x", "1", ".", "e", "_", "(", ")", ",", "*", "-", "<", "=", " not ", " or ", "min", "where", "\u00e9", " "
        };
        Random random = new Random(1);
        int parsed = 0;
        for (int trial = 0; trial < 20_000; trial++) {
            String text = random.ints(random.nextInt(7), 0, pieces.length)
                    .mapToObj(i -> pieces[i])
                    .collect(Collectors.joining());
            try {
                parsed += Formula.parse(text).bind(SCOPE).width();
            } catch (FormulaException refused) {
                assertThat(refused).hasMessageContaining("column");
            }
        }
        assertThat(parsed).isGreaterThan(100);
    }
}
