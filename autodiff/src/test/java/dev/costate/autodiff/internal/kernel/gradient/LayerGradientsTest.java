package dev.costate.autodiff.internal.kernel.gradient;

import static org.assertj.core.api.Assertions.assertThat;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.LayerShape;
import dev.costate.autodiff.internal.kernel.CallGroup;
import dev.costate.autodiff.internal.kernel.CallSequence;
import dev.costate.autodiff.internal.kernel.KernelBuilder;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Sums of small integers are exact in any order, so plain loops give the expected values. */
class LayerGradientsTest {
    private static final List<KernelMode> PATHS = List.of(KernelMode.SCALAR, KernelMode.VECTOR);

    private final Random random = new Random(6);

    /** Sizes on each side of a tile and a vector, both tall and wide. */
    private static List<LayerShape> shapes() {
        int[][] sizes = {
            {1, 1}, {1, 9}, {9, 1}, {5, 2}, {3, 16}, {3, 17}, {17, 3}, {2, 24}, {8, 17}, {17, 23}, {41, 18}, {19, 83},
            {25, 30}, {203, 27}
        };
        return Arrays.stream(sizes)
                .map(size -> new LayerShape(size[0], size[1], (size[0] + size[1]) % 3 != 0))
                .toList();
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
            LayerGradients layers =
                    new LayerGradients(lanes, mode, terms, stages, new KernelBuilder(lanes).compile(mode));
            double[] sums = layers.allocateSums();
            CallSequence accumulation = layers.bind(new CallGroup(), sums, weights, factors);
            accumulation.run(lanes.all());
            accumulation.run(lanes.all());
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

    private double[] integers(int count) {
        return random.ints(count, -9, 9).asDoubleStream().toArray();
    }
}
