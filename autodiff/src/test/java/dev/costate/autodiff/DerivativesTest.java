package dev.costate.autodiff;

import static dev.costate.autodiff.Functions.array;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.exp;
import static dev.costate.autodiff.Functions.sqrt;
import static dev.costate.autodiff.Functions.square;
import static dev.costate.autodiff.Functions.variable;
import static dev.costate.autodiff.Functions.where;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class DerivativesTest {
    private final Expr x = variable("x");
    private final Expr y = variable("y");
    private final List<Expr> xy = List.of(x, y);

    @ParameterizedTest
    @ValueSource(
            strings = {
                "x*y - x/y + 3",
                "x**y",
                "2**x * y**-2.5",
                "sqrt(x*y)",
                "exp(x*y)",
                "log(x/y)",
                "log10(x + y)",
                "sin(x)*cos(y)",
                "tan(x*y)",
                "asin(x*y) + acos(x - y)",
                "atan(x/y)",
                "atan2(x, -y)",
                "sinh(x)*cosh(y)",
                "tanh(x - 2*y)",
                "sigmoid(x*y)",
                "softplus(x - y)",
                "erfc(x*y)",
                "hypot(x, y)",
                "norm(x, y, x*y)",
                "abs(x - y)*y",
                "min(x*x, y) + max(x, y*y)",
                "clamp(x*y, 0, 1)",
                "where(x < y, x*x*y, y/x)",
                "floor(10*x)*y + sign(y)*x"
            })
    void bothModesAndSecondDerivativesMatchFiniteDifferences(String formula) {
        requireDerivativesMatchDifferences(parse(formula), xy, 0.37, 0.81);
    }

    @ParameterizedTest
    @CsvSource({"0, 1", "-1, 1", "4, 0.25"})
    void anUnselectedBranchDoesNotPoisonTheDerivative(double at, double slope) {
        assertThat(slopes(parse("where(x < 1, x, sqrt(x))"), at, 0)).containsExactly(slope, 0, slope, 0);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "where(x > 0, log(x)*y, 0)",
                "where(x != 0, sin(x)/x*y, 1)",
                "sqrt(max(0, x - 1))*y",
                "where(y > 0, where(x < 1, x/y, 1), 0)",
                "norm(x, y)",
                "hypot(x, y)",
                "sqrt(x**2 + 2*y*y)*x",
                "(x*x + y*y)**0.5",
                "(x*x + y*y)**0.25*y",
                "atan2(y, x)",
                "abs(x)"
            })
    void slopesAtTheOriginAreZeroAndNotNaN(String formula) {
        assertThat(Arrays.stream(slopes(parse(formula), 0, 0)).map(Math::abs).toArray())
                .containsExactly(0, 0, 0, 0);
    }

    @Test
    void aSlopeThatReallyIsInfiniteIsNotHidden() {
        assertThat(slopes(sqrt(x), 0, 0)[0]).isInfinite();
    }

    @Test
    void aMaskedCotangentThatHappensToBeZeroKeepsItsOwnDerivative() {
        Expr slope =
                Derivatives.gradient(parse("where(x < 1, sin(x)**2, 0)"), xy).get(0);
        assertThat(slopes(slope, 0, 0)).containsExactly(2, 0, 2, 0);
    }

    @ParameterizedTest
    @EnumSource(Activation.class)
    void networksDifferentiateInInputsAndWeights(Activation activation) {
        Mlp mlp = Mlp.of(activation, 2, 3, 1, 2).bounded(-1, 2);
        List<Expr> weights = IntStream.range(0, 3)
                .mapToObj(i -> variable("w", mlp.weights(i)))
                .toList();
        Vec out = mlp.apply(weights, Vec.of(x, y));
        List<Expr> variables = Stream.concat(xy.stream(), weights.stream()).toList();
        requireDerivativesMatchDifferences(
                out.get(0).times(out.get(1)).plus(square(weights.get(0)).sum()),
                variables,
                new Random(3).doubles(19, 0.1, 1).toArray());
    }

    @Test
    void aNetworkComputesWhatItsDefinitionSays() {
        Expr first = variable("first", 6);
        Expr last = variable("last", 3);
        Expr out = Mlp.tanh(2, 2, 1)
                .bounded(-1, 3)
                .apply(List.of(first, last), Vec.of(x, y))
                .get(0);
        double linear = 0.7 * Math.tanh(0.1 * 1 + 0.2 * 2 + 0.5) - 0.8 * Math.tanh(0.3 * 1 + 0.4 * 2 + 0.6) + 0.9;
        assertThat(Evaluator.of(List.of(x, y, first, last), List.of(out))
                        .apply(1, 2, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, -0.8, 0.9)[0])
                .isCloseTo(-1 + 4 / (1 + Math.exp(-linear)), within(1e-15));
    }

    @Test
    void anUnselectedNetworkWithNaNInputsHasZeroWeightGradient() {
        Expr first = variable("first", 4);
        Expr last = variable("last", 3);
        Expr out =
                Mlp.tanh(1, 2, 1).apply(List.of(first, last), Vec.of(sqrt(x))).get(0);
        List<Expr> variables = List.of(x, first, last);
        double[] gradient = Evaluator.of(variables, Derivatives.gradient(where(x.greaterThan(0), out, x), variables))
                .apply(-1, 1, 1, 1, 1, 1, 1, 1);
        assertThat(gradient).containsExactly(1, 0, 0, 0, 0, 0, 0, 0);
    }

    @Test
    void anOutsideOperationNeedsOnlyItsPullback() {
        Operation polar = new Operation() {
            @Override
            public int outputs() {
                return 2;
            }

            @Override
            public void evaluate(double[][] inputs, double[][] outputs, int count) {
                for (int m = 0; m < count; m++) {
                    outputs[m][0] = inputs[m][0] * Math.cos(inputs[m][1]);
                    outputs[m][1] = inputs[m][0] * Math.sin(inputs[m][1]);
                }
            }

            @Override
            public Expr pullback(Expr input, Expr output, Expr cotangent) {
                Expr turning = cotangent
                        .get(1)
                        .times(output.get(0))
                        .minus(cotangent.get(0).times(output.get(1)));
                return array(List.of(cotangent.times(output).sum().over(input.get(0)), turning));
            }
        };
        Expr point = polar.apply(x, y);
        requireDerivativesMatchDifferences(point.get(0).times(exp(point.get(1))), xy, 1.3, 0.4);
    }

    @Test
    void theJacobianOfACrossProductIsItsSkewMatrix() {
        Vec3 v = new Vec3(x, y, variable("z"));
        Mat jacobian = Derivatives.jacobian(Vec3.of(1, 2, 3).cross(v).toVec(), v.toVec());
        Mat skew = Mat.constants(new double[][] {{0, -3, 2}, {3, 0, -1}, {-2, 1, 0}});
        Mat difference = jacobian.times(Mat.identity(3)).plus(skew.transpose());
        for (int row = 0; row < 3; row++) {
            assertThat(Evaluator.valueOf(difference.row(row).norm())).isZero();
        }
    }

    private Expr parse(String formula) {
        return Formula.parse(formula).bind(Map.of("x", x, "y", y));
    }

    /** The gradient by a reverse sweep, and then by forward sweeps. */
    private double[] slopes(Expr f, double... at) {
        List<Expr> slopes = new ArrayList<>(Derivatives.gradient(f, xy));
        slopes.addAll(Derivatives.jacobian(Vec.of(f), Vec.of(xy)).row(0).toList());
        return Arrays.stream(Evaluator.of(xy, slopes).apply(at))
                .map(slope -> slope + 0.0)
                .toArray();
    }

    private static void requireDerivativesMatchDifferences(Expr f, List<Expr> variables, double... at) {
        Random random = new Random(4);
        double[] direction = random.doubles(at.length, -1, 1).toArray();
        Iterator<Double> element = Arrays.stream(direction).iterator();
        List<Expr> tangents = variables.stream()
                .map(v -> array(Stream.generate(() -> constant(element.next()))
                        .limit(v.width())
                        .toList()))
                .toList();
        List<Expr> gradient = Derivatives.gradient(f, variables);
        Expr along = IntStream.range(0, tangents.size())
                .mapToObj(i -> gradient.get(i).times(tangents.get(i)).sum())
                .reduce(Expr::plus)
                .orElseThrow();

        double[] slope = difference(Evaluator.of(variables, List.of(f)), at, direction);
        assertThat(Evaluator.of(variables, List.of(along)).apply(at)).containsExactly(slope, within(1e-8));
        assertThat(Evaluator.of(variables, Derivatives.forward(List.of(f), variables, tangents))
                        .apply(at))
                .containsExactly(slope, within(1e-8));

        double[] bend = difference(Evaluator.of(variables, gradient), at, direction);
        assertThat(Evaluator.of(variables, Derivatives.forward(gradient, variables, tangents))
                        .apply(at))
                .containsExactly(bend, within(1e-7));
        assertThat(Evaluator.of(variables, Derivatives.gradient(along, variables))
                        .apply(at))
                .containsExactly(bend, within(1e-7));
    }

    private static double[] difference(Evaluator f, double[] at, double[] direction) {
        double step = 2e-6;
        double[] ahead = f.apply(IntStream.range(0, at.length)
                .mapToDouble(i -> at[i] + step * direction[i])
                .toArray());
        double[] behind = f.apply(IntStream.range(0, at.length)
                .mapToDouble(i -> at[i] - step * direction[i])
                .toArray());
        return IntStream.range(0, ahead.length)
                .mapToDouble(i -> (ahead[i] - behind[i]) / (2 * step))
                .toArray();
    }
}
