package dev.costate.autodiff.internal.kernel;

import static dev.costate.autodiff.Functions.variable;
import static org.assertj.core.api.Assertions.assertThat;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.LayerShape;
import dev.costate.autodiff.internal.Nodes;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Sums of small integers are exact in any order, so plain loops give the expected values. */
class LayerKernelsTest {
    private static final List<KernelMode> PATHS = List.of(KernelMode.SCALAR, KernelMode.VECTOR);

    private static final Port WEIGHTS = new Port("weights");
    private static final Port INPUT = new Port("input");
    private static final Port COTANGENT = new Port("cotangent");
    private static final Port FORWARD = new Port("product");
    private static final Port BACKWARD = new Port("transposed product");

    private final Random random = new Random(6);

    /** Sizes on each side of a tile, a vector and a group of terms. */
    static List<LayerShape> shapes() {
        int[][] sizes = {
            {1, 1}, {1, 9}, {9, 1}, {5, 2}, {3, 16}, {3, 17}, {17, 3}, {2, 24}, {8, 17}, {17, 23}, {41, 18}, {19, 83}
        };
        return Arrays.stream(sizes)
                .map(size -> new LayerShape(size[0], size[1], (size[0] + size[1]) % 3 != 0))
                .toList();
    }

    @ParameterizedTest
    @MethodSource("shapes")
    void productsAreExactOnIntegers(LayerShape shape) {
        double[] weights = integers(shape.size());
        double[] input = integers(shape.inputs());
        double[] cotangent = integers(shape.outputs());
        double[] expected = new double[shape.outputs() + shape.inputs()];
        for (int o = 0; o < shape.outputs(); o++) {
            expected[o] = shape.biased() ? weights[shape.outputs() * shape.inputs() + o] : 0;
            for (int i = 0; i < shape.inputs(); i++) {
                expected[o] += weights[o * shape.inputs() + i] * input[i];
                expected[shape.outputs() + i] += weights[o * shape.inputs() + i] * cotangent[o];
            }
        }
        for (Lanes lanes : Lanes.values()) {
            for (KernelMode mode : PATHS) {
                for (boolean shared : new boolean[] {true, false}) {
                    assertThat(products(shape, lanes, mode, shared, weights, input, cotangent))
                            .usingElementComparator((a, b) -> Double.compare(a + 0.0, b + 0.0))
                            .containsExactly(expected);
                }
            }
        }
    }

    @ParameterizedTest
    @MethodSource("shapes")
    void productsHaveTheSameBitsAloneInLanesAndOnBothPaths(LayerShape shape) {
        double[] weights = random.doubles(shape.size()).toArray();
        double[] input = random.doubles(shape.inputs()).toArray();
        double[] cotangent = random.doubles(shape.outputs()).toArray();
        double[] first = products(shape, Lanes.ONE, KernelMode.SCALAR, true, weights, input, cotangent);
        for (Lanes lanes : Lanes.values()) {
            for (KernelMode mode : PATHS) {
                assertThat(products(shape, lanes, mode, true, weights, input, cotangent))
                        .containsExactly(first);
            }
        }
    }

    /** The layer's outputs and then its transposed product, from a lane picked at random. */
    private double[] products(
            LayerShape shape,
            Lanes lanes,
            KernelMode mode,
            boolean shared,
            double[] weights,
            double[] input,
            double[] cotangent) {
        Expr w = variable("w", shape.size());
        Expr x = variable("x", shape.inputs());
        Expr d = variable("d", shape.outputs());
        Expr layer = Nodes.dense(shape, ExprNode.of(w), ExprNode.of(x));
        KernelBuilder builder = new KernelBuilder(lanes);
        Kernel kernel = (shared ? builder.shared(WEIGHTS, List.of(w)) : builder.fixed(WEIGHTS, List.of(w)))
                .input(INPUT, x)
                .input(COTANGENT, d)
                .output(FORWARD, layer)
                .output(BACKWARD, Derivatives.reverse(List.of(layer), List.of(d), List.of(x)))
                .compile(mode);
        int lane = random.nextInt(lanes.count());
        double[] forward = lanes.allocate(shape.outputs());
        double[] backward = lanes.allocate(shape.inputs());
        Call call = kernel.bind(Bindings.of(WEIGHTS, shared ? weights : inLane(lanes, lane, weights))
                .with(INPUT, inLane(lanes, lane, input))
                .with(COTANGENT, inLane(lanes, lane, cotangent))
                .with(FORWARD, forward)
                .with(BACKWARD, backward));
        call.prepare(1 << lane);
        call.run(1 << lane);
        double[] results = new double[shape.outputs() + shape.inputs()];
        lanes.read(forward, lane, results, 0, shape.outputs());
        lanes.read(backward, lane, results, shape.outputs(), shape.inputs());
        return results;
    }

    private static double[] inLane(Lanes lanes, int lane, double[] values) {
        double[] rows = lanes.allocate(values.length);
        Arrays.fill(rows, Double.NaN);
        lanes.write(values, 0, values.length, rows, lane);
        return rows;
    }

    private double[] integers(int count) {
        return random.ints(count, -9, 9).asDoubleStream().toArray();
    }
}
