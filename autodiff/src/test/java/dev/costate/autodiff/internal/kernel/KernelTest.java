package dev.costate.autodiff.internal.kernel;

import static dev.costate.autodiff.Functions.abs;
import static dev.costate.autodiff.Functions.array;
import static dev.costate.autodiff.Functions.sqrt;
import static dev.costate.autodiff.Functions.variable;
import static org.assertj.core.api.Assertions.assertThat;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Formula;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class KernelTest {
    private static final Lanes LANES = Lanes.BLOCK;
    private static final int ALL = Lanes.first(LANES.count());

    private static final Port INPUTS = new Port("inputs");
    private static final Port FIXED = new Port("fixed values");
    private static final Port RESULTS = new Port("results");

    private final Expr x = variable("x");
    private final Expr y = variable("y");

    @Test
    void everyOperationHasTheSameBitsOnBothPaths() {
        List<Expr> outputs = new ArrayList<>();
        for (Op op : Op.values()) {
            if (op.isElementwise() && op.compareTo(Op.FMA) <= 0) {
                outputs.add(Nodes.apply(op, Arrays.copyOf(new Expr[] {x, y, x.minus(y)}, op.arity())));
            }
        }
        KernelBuilder builder =
                new KernelBuilder(LANES).input(INPUTS, List.of(x, y)).output(RESULTS, outputs);
        double[] special = {
            0, -0.0, 1, -1, 1e300, -1e18, 1e-310, Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY
        };
        Kernel scalar = builder.compile(KernelMode.SCALAR);
        Kernel vector = builder.compile(KernelMode.VECTOR);
        assertThat(vector.isVector()).isTrue();
        Random random = new Random(5);
        for (int trial = 0; trial < 200; trial++) {
            double[] inputs = LANES.allocate(2);
            Arrays.setAll(
                    inputs,
                    i -> random.nextInt(4) == 0 ? special[random.nextInt(special.length)] : 3 * random.nextGaussian());
            Bindings bindings = Bindings.of(INPUTS, inputs);
            assertThat(Arrays.equals(run(vector, outputs.size(), bindings), run(scalar, outputs.size(), bindings)))
                    .isTrue();
        }
    }

    /** Exercises the splitting into methods, the reuse of rows and the hoisting of fixed work, against plain Java. */
    @ParameterizedTest
    @EnumSource(names = {"SCALAR", "VECTOR"})
    void largeRandomGraphsMatchDirectEvaluation(KernelMode mode) {
        for (int seed = 0; seed < 4; seed++) {
            Random random = new Random(seed);
            double[] changing = random.doubles(LANES.at(1, 0)).toArray();
            double[] fixed = random.doubles(LANES.at(1, 0)).toArray();
            List<Expr> nodes = new ArrayList<>(List.of(x, y));
            List<double[]> values = new ArrayList<>(List.of(changing, fixed));
            for (int n = 0; n < 600; n++) {
                int a = random.nextInt(nodes.size());
                int b = Math.max(0, nodes.size() - 1 - random.nextInt(20));
                int kind = random.nextInt(4);
                Expr p = nodes.get(a);
                Expr q = nodes.get(b);
                Expr pair = array(List.of(p, q));
                nodes.add(List.of(
                                p.plus(q).times(0.6),
                                sqrt(abs(p.times(q))),
                                pair.times(pair).sum().plus(1).pow(-1),
                                pair.minus(p).get(1).plus(0.5))
                        .get(kind));
                DoubleBinaryOperator direct = List.<DoubleBinaryOperator>of(
                                (u, v) -> (u + v) * 0.6,
                                (u, v) -> Math.sqrt(Math.abs(u * v)),
                                (u, v) -> 1 / (u * u + v * v + 1),
                                (u, v) -> v - u + 0.5)
                        .get(kind);
                values.add(IntStream.range(0, changing.length)
                        .mapToDouble(i -> direct.applyAsDouble(values.get(a)[i], values.get(b)[i]))
                        .toArray());
            }
            int[] chosen = random.ints(60, 0, nodes.size()).toArray();
            Kernel kernel = new KernelBuilder(LANES)
                    .input(INPUTS, x)
                    .fixed(FIXED, List.of(y))
                    .output(RESULTS, Arrays.stream(chosen).mapToObj(nodes::get).toList())
                    .compile(mode);
            double[] results =
                    run(kernel, chosen.length, Bindings.of(INPUTS, changing).with(FIXED, fixed));
            for (int row = 0; row < chosen.length; row++) {
                assertThat(Arrays.copyOfRange(results, LANES.at(row, 0), LANES.at(row + 1, 0)))
                        .containsExactly(Arrays.copyOfRange(values.get(chosen[row]), Lanes.ORIGIN, LANES.at(1, 0)));
            }
        }
    }

    @Test
    void relaxedArithmeticStaysExactAtTheEdgeOfADomain() {
        List<Expr> edges = Stream.of("sqrt(1 - x/10)", "sqrt(1 - 0.1*x)", "floor(x*4.9/49) - 1", "0.1*x - 0.1*y")
                .map(text -> Formula.parse(text).bind(Map.of("x", x, "y", y)))
                .toList();
        double[] inputs = LANES.allocate(2);
        Arrays.fill(inputs, 10);
        Kernel kernel = new KernelBuilder(LANES)
                .relaxed()
                .input(INPUTS, List.of(x, y))
                .output(RESULTS, edges)
                .compile(KernelMode.SCALAR);
        assertThat(run(kernel, edges.size(), Bindings.of(INPUTS, inputs))).containsOnly(0);
    }

    private static double[] run(Kernel kernel, int outputRows, Bindings inputs) {
        double[] results = LANES.allocate(outputRows);
        Call call = kernel.bind(inputs.with(RESULTS, results));
        call.prepare(ALL);
        // The second call shows that the first left the prepared values alone.
        call.run(ALL);
        call.run(ALL);
        return results;
    }
}
