package dev.costate.autodiff.internal.kernel;

import static dev.costate.autodiff.Functions.variable;
import static org.assertj.core.api.Assertions.assertThat;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.LayerShape;
import dev.costate.autodiff.internal.Node;
import dev.costate.autodiff.internal.Nodes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Sums of small integers are exact in any order, so plain loops give the expected values. */
class LayerKernelsTest {
    private static final List<KernelMode> PATHS = List.of(KernelMode.SCALAR, KernelMode.VECTOR);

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

    @ParameterizedTest
    @EnumSource(Lanes.class)
    void gradientsSumOuterProductsAndIgnoreLanesWithoutWeight(Lanes lanes) {
        List<LayerGradients.Term> terms = new ArrayList<>();
        int rows = 0;
        int size = 0;
        for (LayerShape shape : shapes()) {
            terms.add(new LayerGradients.Term(shape, rows, size));
            rows += shape.outputs() + shape.inputs();
            size += shape.size();
        }
        int length = lanes.at(rows, 0);
        int stages = 4;
        List<double[]> factors =
                Stream.generate(() -> integers(length)).limit(stages).toList();
        double[] weights = integers(lanes.at(stages, 0));
        weights[lanes.at(1, 0)] = 0;
        double[] expected = new double[size];
        for (int stage = 0; stage < stages; stage++) {
            for (int lane = 0; lane < lanes.count(); lane++) {
                double[] values = new double[rows];
                lanes.read(factors.get(stage), lane, values, 0, rows);
                for (LayerGradients.Term term : terms) {
                    addOuterProduct(term, 2 * weights[lanes.at(stage, lane)], values, expected);
                }
                if (weights[lanes.at(stage, lane)] == 0) {
                    Arrays.fill(values, Double.NaN);
                    lanes.write(values, 0, rows, factors.get(stage), lane);
                }
            }
        }
        for (KernelMode mode : PATHS) {
            LayerGradients layers = LayerGradients.of(lanes, mode, terms, stages);
            double[] sums = layers.allocateSums();
            LayerGradients.Accumulation accumulation = layers.bind(sums, weights, factors);
            accumulation.run();
            accumulation.run();
            double[] gradient = new double[size];
            layers.addTo(gradient, sums);
            assertThat(gradient).containsExactly(expected);
        }
    }

    private static void addOuterProduct(LayerGradients.Term term, double weight, double[] factors, double[] gradient) {
        LayerShape shape = term.shape();
        for (int o = 0; o < shape.outputs(); o++) {
            double left = weight * factors[term.row() + o];
            for (int i = 0; i < shape.inputs(); i++) {
                gradient[term.target() + o * shape.inputs() + i] += left * factors[term.row() + shape.outputs() + i];
            }
            if (shape.biased()) {
                gradient[term.target() + shape.outputs() * shape.inputs() + o] += left;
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
        Expr layer = Nodes.dense(shape, Node.of(w), Node.of(x));
        KernelBuilder builder = new KernelBuilder(lanes);
        Kernel kernel = (shared ? builder.shared(List.of(w)) : builder.fixed(List.of(w)))
                .input(x)
                .input(d)
                .output(layer)
                .output(Derivatives.reverse(List.of(layer), List.of(d), List.of(x)))
                .compile(mode);
        int lane = random.nextInt(lanes.count());
        double[] forward = lanes.allocate(shape.outputs());
        double[] backward = lanes.allocate(shape.inputs());
        Call call = kernel.bind(
                shared ? weights : inLane(lanes, lane, weights),
                inLane(lanes, lane, input),
                inLane(lanes, lane, cotangent),
                forward,
                backward);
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
