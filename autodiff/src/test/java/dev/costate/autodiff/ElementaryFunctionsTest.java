package dev.costate.autodiff;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.variable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.KernelBuilder;
import dev.costate.autodiff.internal.kernel.Port;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import java.math.BigDecimal;
import java.math.MathContext;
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
import org.junit.jupiter.params.provider.ValueSource;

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

    /** Where a function has a special case, changes its formula or overflows, with each neighbour and both signs. */
    private static final double[] EDGES = DoubleStream.of(
                    0,
                    Double.MIN_VALUE,
                    5 * Double.MIN_VALUE,
                    Double.MIN_NORMAL,
                    1e-200,
                    Math.log(2) / 2,
                    0.5,
                    0.6,
                    1,
                    Math.sqrt(2),
                    2,
                    2.5,
                    3,
                    40,
                    710.4758600739439,
                    1024,
                    1075,
                    0x1p52,
                    0x1p53,
                    0x1p63,
                    1e200,
                    Double.MAX_VALUE / 2,
                    Double.MAX_VALUE,
                    Double.NaN)
            .flatMap(x -> DoubleStream.of(Math.nextDown(x), x, Math.nextUp(x)))
            .flatMap(x -> DoubleStream.of(x, Math.copySign(x, -1)))
            .toArray();

    private final Random random = new Random(2);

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
                function("atan(x)", StrictMath::atan, 1),
                function("asin(x)", StrictMath::asin, 1),
                function("acos(x)", StrictMath::acos, 1),
                function("sinh(x)", StrictMath::sinh, 2),
                function("cosh(x)", StrictMath::cosh, 2),
                function("log10(x)", StrictMath::log10, 2));
    }

    private static Arguments function(String formula, DoubleUnaryOperator reference, int ulps) {
        return Arguments.of(formula, reference, ulps);
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("functions")
    void agreesToAFewUlps(String formula, DoubleUnaryOperator reference, int ulps) {
        Evaluator ours = compile(formula);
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

    static Stream<Arguments> wholeRangeFunctions() {
        return functions()
                .filter(function -> ((String) function.get()[0]).matches("(a(sin|cos|tan)|sinh|cosh|log10).x."));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("wholeRangeFunctions")
    void agreesAtEdgesAndInEveryBinade(String formula, DoubleUnaryOperator reference, int ulps) {
        Evaluator ours = compile(formula);
        DoubleStream spread = Stream.generate(() -> DoubleStream.of(
                        anyDouble(), nearOne(), -nearOne(), random.nextDouble(-3, 3), random.nextDouble(-711, 711)))
                .limit(4000)
                .flatMapToDouble(points -> points);
        for (double x : DoubleStream.concat(Arrays.stream(EDGES), spread).toArray()) {
            assertWithin(ulps, ours.apply(x)[0], reference.applyAsDouble(x), x);
        }
    }

    @Test
    void atan2AgreesInEveryQuadrantAndOnEveryAxis() {
        Evaluator ours = compileBinary("atan2(x, y)");
        for (double rise : EDGES) {
            for (double run : EDGES) {
                assertWithin(2, ours.apply(rise, run)[0], StrictMath.atan2(rise, run), rise, run);
            }
        }
        for (int i = 0; i < 20_000; i++) {
            double run = anyDouble();
            double rise = i % 4 == 0 ? anyDouble() : run * random.nextDouble(-3, 3);
            assertWithin(2, ours.apply(rise, run)[0], StrictMath.atan2(rise, run), rise, run);
        }
    }

    @Test
    void powersHaveTheSpecialCasesOfMath() {
        Evaluator ours = compileBinary("x**y");
        for (double x : EDGES) {
            for (double y : EDGES) {
                assertWithin(1, ours.apply(x, y)[0], power(x, y), x, y);
            }
        }
    }

    @Test
    void powersStayAccurateUpToOverflowAndUnderflow() {
        Evaluator ours = compileBinary("x**y");
        for (int i = 0; i < 12_000; i++) {
            double x = switch (i % 3) {
                case 0 -> Math.abs(anyDouble());
                case 1 -> nearOne();
                default -> random.nextDouble(0.5, 2);
            };
            double y = random.nextDouble(-750, 715) / Math.log(x);
            assertWithin(1, ours.apply(x, y)[0], power(x, y), x, y);
        }
    }

    @ParameterizedTest
    @ValueSource(
            doubles = {
                1.4,
                -0.2,
                1.9,
                -1.9,
                3.99,
                -4.3,
                17,
                -17,
                18,
                1000.5,
                1e300,
                Double.MIN_VALUE,
                1,
                -1,
                0,
                -0.0,
                10,
                Double.POSITIVE_INFINITY,
                Double.NEGATIVE_INFINITY,
                Double.NaN
            })
    void aConstantOperandOfAPowerKeepsItsAccuracyAndSpecialCases(double fixed) {
        Expr x = variable("x");
        Evaluator ours = Evaluator.of(
                List.of(x), List.of(x.pow(constant(fixed)), constant(fixed).pow(x)));
        // Such an exponent is simplified to products and roots, and never reaches the general power.
        boolean isExpanded = Math.abs(fixed) <= 16 && (2 * fixed) % 1 == 0;
        DoubleStream spread =
                DoubleStream.concat(DoubleStream.generate(this::anyDouble).limit(500), random.doubles(500, -3, 3));
        for (double value : DoubleStream.concat(Arrays.stream(EDGES), spread).toArray()) {
            double[] powers = ours.apply(value);
            if (!isExpanded) {
                assertWithin(1, powers[0], power(value, fixed), value, fixed);
            }
            assertWithin(1, powers[1], power(fixed, value), fixed, value);
        }
    }

    @Test
    void aPowerThatADoubleCanHoldIsExact() {
        Evaluator ours = compileBinary("x**y");
        Evaluator threeQuarters = compile("x**0.75");
        for (int n = -1074; n <= 1023; n++) {
            assertWithin(0, ours.apply(2, n)[0], Math.scalb(1.0, n), n);
        }
        for (int base = 2; base < 3000; base++) {
            double power = -base;
            for (int n = 1; Math.abs(power) < 0x1p53; n++) {
                assertWithin(0, ours.apply(-base, n)[0], power, -base, n);
                power *= -base;
            }
            double square = (double) base * base;
            assertWithin(0, ours.apply(square, 0.5)[0], base, square);
            assertWithin(0, threeQuarters.apply(square * square)[0], square * base, square * square);
        }
        for (int i = 0; i < 20_000; i++) {
            double x = anyDouble();
            assertWithin(0, ours.apply(x, 1)[0], x, x);
        }
    }

    @Test
    void theCommonLogarithmOfAPowerOfTenIsWhole() {
        Evaluator ours = compile("log10(x)");
        for (int n = -307; n <= 308; n++) {
            assertWithin(0, ours.apply(Double.parseDouble("1e" + n))[0], n, n);
        }
    }

    @Test
    void landmarksAreExact() {
        assertThat(compile("cosh(x)").apply(0)).containsExactly(1);
        assertThat(compile("asin(x)").apply(1)).containsExactly(Math.PI / 2);
        assertThat(compile("atan(x)").apply(1)).containsExactly(Math.PI / 4);
        assertThat(compile("atan(x)").apply(Double.POSITIVE_INFINITY)).containsExactly(Math.PI / 2);
        Evaluator acos = compile("acos(x)");
        for (double x : new double[] {-1, 0, 1}) {
            assertWithin(0, acos.apply(x)[0], StrictMath.acos(x), x);
        }
        Evaluator atan2 = compileBinary("atan2(x, y)");
        double[] sides = {Double.NEGATIVE_INFINITY, -1, -0.0, 0, 1, Double.POSITIVE_INFINITY};
        for (double rise : sides) {
            for (double run : sides) {
                assertWithin(0, atan2.apply(rise, run)[0], StrictMath.atan2(rise, run), rise, run);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "x**y",
                "y**x",
                "x**1.4",
                "2**x",
                "atan2(x, y)",
                "atan2(y, x)",
                "atan2(0, x)",
                "atan(x)",
                "asin(x)",
                "acos(x)",
                "sinh(x)",
                "cosh(x)",
                "log10(x)"
            })
    void simdCodeOnAnArrayAndAScalarGivesTheBitsOfScalarCode(String formula) {
        Expr x = variable("x", EDGES.length);
        Expr y = variable("y");
        Port input = new Port("input");
        Port output = new Port("output");
        double[] arguments = Lanes.ONE.allocate(EDGES.length + 1);
        double[] results = Lanes.ONE.allocate(EDGES.length);
        System.arraycopy(EDGES, 0, arguments, Lanes.ORIGIN, EDGES.length);
        arguments[Lanes.ORIGIN + EDGES.length] = -3;
        Call call = new KernelBuilder(Lanes.ONE)
                .input(input, List.of(x, y))
                .output(output, Formula.parse(formula).bind(Map.of("x", x, "y", y)))
                .compile(KernelMode.VECTOR)
                .bind(Bindings.of(input, arguments).with(output, results));

        call.prepare(Lanes.first(1));
        call.run(Lanes.first(1));

        Evaluator scalar = compileBinary(formula);
        for (int i = 0; i < EDGES.length; i++) {
            assertWithin(0, results[Lanes.ORIGIN + i], scalar.apply(EDGES[i], -3)[0], EDGES[i]);
        }
    }

    /**
     * StrictMath loses digits to a huge exponent, so most of one is applied in 50 digits instead. That goes 20 bits at a
     * time, because BigDecimal limits the size of an exponent.
     */
    private static double power(double x, double y) {
        double rough = StrictMath.pow(x, y);
        if (Math.abs(y) < 0x1p30 || Math.abs(x) == 1 || rough == 0 || !Double.isFinite(rough)) {
            return rough;
        }
        var digits = new MathContext(50);
        var base = new BigDecimal(x);
        BigDecimal power = new BigDecimal(StrictMath.pow(x, y % 0x1p20));
        for (double rest = (y - y % 0x1p20) / 0x1p20; rest != 0; rest = (rest - rest % 0x1p20) / 0x1p20) {
            base = base.pow(1 << 20, digits);
            power = power.multiply(base.pow((int) (rest % 0x1p20), digits), digits);
        }
        return power.doubleValue();
    }

    /** Every bit pattern is as likely as any other, so subnormal numbers and NaNs with payloads come up too. */
    private double anyDouble() {
        return Double.longBitsToDouble(random.nextLong());
    }

    private double nearOne() {
        return 1 + Math.scalb(random.nextDouble(-1, 1), -random.nextInt(50));
    }

    /** The signs must agree, even of zeros. NaN and infinity allow no error. */
    private static void assertWithin(int ulps, double actual, double expected, double... arguments) {
        if (Double.compare(actual, expected) != 0) {
            boolean sameSign = Math.copySign(1, actual) == Math.copySign(1, expected);
            assertThat(sameSign && Math.abs(actual - expected) / Math.ulp(expected) <= ulps)
                    .as("%s within %s ulps of %s at %s", actual, ulps, expected, Arrays.toString(arguments))
                    .isTrue();
        }
    }

    private static Evaluator compileBinary(String formula) {
        Expr x = variable("x");
        Expr y = variable("y");
        return Evaluator.of(List.of(x, y), List.of(Formula.parse(formula).bind(Map.of("x", x, "y", y))));
    }

    private static Evaluator compile(String formula) {
        Expr x = variable("x");
        return Evaluator.of(List.of(x), List.of(Formula.parse(formula).bind(Map.of("x", x))));
    }
}
