package dev.costate.autodiff.internal.kernel;

import static dev.costate.autodiff.Functions.array;
import static dev.costate.autodiff.Functions.variable;
import static org.assertj.core.api.Assertions.assertThat;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Formula;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Interpolation;
import dev.costate.autodiff.Lookup;
import dev.costate.autodiff.Mlp;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.internal.LayerShape;
import dev.costate.autodiff.internal.kernel.gradient.LayerGradients;
import dev.costate.autodiff.internal.kernel.gradient.LayerGradients.Term;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * A program says all that a back end needs: every back end gives the bits of an interpreter that reads only the program. Java leaves
 * the sign and payload of a NaN open, so all NaNs count as equal.
 */
class BackendTest {
    private static final Port SHARED = new Port("shared values");
    private static final Port FIXED = new Port("fixed values");
    private static final Port INPUTS = new Port("inputs");
    private static final Port RESULTS = new Port("results");

    /** How many elements follow the results, which no kernel may touch. */
    private static final int GUARDS = 40;

    private final Random random = new Random(7);

    @ParameterizedTest
    @EnumSource(Lanes.class)
    void randomGraphsHaveTheSameBitsOnEveryBackEnd(Lanes lanes) {
        for (int trial = 0; trial < 120; trial++) {
            var graph = new RandomGraph(random, 1 + random.nextInt(trial % 10 == 0 ? 300 : 30));
            var builder = new KernelBuilder(lanes)
                    .shared(SHARED, graph.shared)
                    .fixed(FIXED, graph.fixed)
                    .input(INPUTS, graph.inputs)
                    .output(RESULTS, graph.results);
            double awkward = trial % 3 * 0.2;
            Bindings inputs = Bindings.of(SHARED, RandomGraph.numbers(random, Lanes.rows(graph.shared), awkward / 4))
                    .with(FIXED, RandomGraph.numbers(random, lanes.at(Lanes.rows(graph.fixed), 0), awkward))
                    .with(INPUTS, RandomGraph.numbers(random, lanes.at(Lanes.rows(graph.inputs), 0), awkward));
            int active = trial % 2 == 0 ? lanes.all() : 1 + random.nextInt(lanes.all());
            assertSameBits(
                    trial % 4 == 0 ? builder.relaxed() : builder,
                    inputs,
                    lanes,
                    Lanes.rows(graph.results),
                    active,
                    Target.all(lanes));
        }
    }

    @ParameterizedTest
    @EnumSource(Lanes.class)
    void hugeAnglesHaveTheSameSineOnEveryBackEnd(Lanes lanes) {
        Expr angles = variable("angles", 1000);
        var builder = new KernelBuilder(lanes).input(INPUTS, angles).output(RESULTS, Functions.sin(angles));
        double[] values = lanes.allocate(angles.width());
        Arrays.setAll(values, i -> Math.scalb(random.nextGaussian(), 30 + i % 995));
        assertSameBits(builder, Bindings.of(INPUTS, values), lanes, angles.width(), lanes.all(), Target.all(lanes));
    }

    /** The network has a narrow layer, a tiled one, and one with long sums. A table is a call to Java between machine code. */
    @ParameterizedTest
    @EnumSource(Lanes.class)
    void aCostAndItsGradientHaveTheSameBitsOnEveryBackEnd(Lanes lanes) {
        Mlp network = Mlp.tanh(2, 19, 21, 2);
        List<Expr> weights = weights(network);
        Expr x = variable("x");
        Expr y = variable("y");
        Expr gain = variable("gain");
        Vec outputs = network.apply(weights, Vec.of(x, y));
        Lookup table = Lookup.of(Interpolation.LINEAR, new double[] {-1, 0, 2}, new double[] {3, 1, 4});
        Expr formula = Formula.parse(
                        "sin(x)*exp(gain) + atan2(x, y) + where(x <= y, erfc(y), log(1 + x*x)) + table(y)",
                        Map.of("table", table))
                .bind(Map.of("x", x, "y", y, "gain", gain));
        Expr cost = array(outputs.toList()).times(formula).sum();
        List<Expr> results = new ArrayList<>(List.of(cost));
        results.addAll(Derivatives.gradient(cost, List.of(x, y, weights.get(1))));
        KernelBuilder builder = new KernelBuilder(lanes)
                .relaxed()
                .shared(SHARED, weights)
                .fixed(FIXED, List.of(gain))
                .input(INPUTS, List.of(x, y))
                .output(RESULTS, results);
        Bindings inputs = Bindings.of(SHARED, numbers(Lanes.rows(weights)))
                .with(FIXED, numbers(lanes.at(1, 0)))
                .with(INPUTS, numbers(lanes.at(2, 0)));
        assertSameBits(builder, inputs, lanes, Lanes.rows(results), lanes.all(), Target.all(lanes));
    }

    /** The sizes lie on each side of tiles and vectors, and the last networks are too wide for the cache. */
    @ParameterizedTest
    @EnumSource(Lanes.class)
    void layersOfRandomShapesHaveTheSameBitsOnEveryBackEnd(Lanes lanes) {
        int trials = 40;
        for (int trial = 0; trial < trials; trial++) {
            boolean isWide = trial >= trials - 3;
            Mlp network = Mlp.tanh(size(false), size(isWide), size(isWide), size(false));
            List<Expr> weights = weights(network);
            List<Expr> point =
                    Stream.generate(() -> variable("x")).limit(network.inputs()).toList();
            Expr cost = array(network.apply(weights, Vec.of(point)).toList()).sum();
            List<Expr> results = new ArrayList<>(List.of(cost));
            results.addAll(Derivatives.gradient(cost, point));
            var builder = new KernelBuilder(lanes).input(INPUTS, point).output(RESULTS, results);
            boolean sharesWeights = trial % 4 != 0;
            int weightRows = Lanes.rows(weights);
            Bindings inputs = Bindings.of(SHARED, numbers(sharesWeights ? weightRows : lanes.at(weightRows, 0)))
                    .with(INPUTS, numbers(lanes.at(point.size(), 0)));
            assertSameBits(
                    sharesWeights ? builder.shared(SHARED, weights) : builder.input(SHARED, weights),
                    inputs,
                    lanes,
                    results.size(),
                    1 + random.nextInt(lanes.all()),
                    isWide ? Target.machineCode(lanes) : Target.all(lanes));
        }
    }

    @ParameterizedTest
    @EnumSource(Lanes.class)
    void outerProductsAreSummedInTheSameOrderOnEveryBackEnd(Lanes lanes) {
        List<Term> terms = new ArrayList<>();
        int rows = 0;
        int size = 0;
        for (int[] sides : new int[][] {{1, 1}, {5, 10}, {50, 2}, {2, 50}, {24, 24}, {27, 41}, {199, 26}}) {
            var shape = new LayerShape(sides[0], sides[1], true);
            terms.add(new Term(shape, rows, size));
            rows += sides[0] + sides[1];
            size += shape.size();
        }
        int length = lanes.at(rows, 0);
        List<double[]> factors = Stream.generate(() -> numbers(length)).limit(3).toList();
        double[] weights = numbers(lanes.at(factors.size(), 0));
        double[] expected = sumOuterProducts(Target.INTERPRETER, lanes, terms, weights, factors, size);
        for (Target target : Target.all(lanes)) {
            assertThat(sumOuterProducts(target, lanes, terms, weights, factors, size))
                    .as(target.name())
                    .isEqualTo(expected);
        }
    }

    private static double[] sumOuterProducts(
            Target target, Lanes lanes, List<Term> terms, double[] weights, List<double[]> factors, int size) {
        var layers = new LayerGradients(
                lanes, target.mode(), terms, factors.size(), target.compile(new KernelBuilder(lanes)));
        double[] sums = layers.allocateSums();
        CallSequence add = layers.bind(new CallGroup(), sums, weights, factors);
        add.run(lanes.all());
        add.run(lanes.all());
        double[] gradient = new double[size];
        layers.addTo(gradient, sums);
        return gradient;
    }

    private int size(boolean isWide) {
        return isWide ? 190 + random.nextInt(30) : 1 + random.nextInt(random.nextBoolean() ? 4 : 45);
    }

    private static List<Expr> weights(Mlp network) {
        List<Expr> weights = new ArrayList<>();
        for (int layer = 0; layer < network.layers(); layer++) {
            weights.add(variable("weights", network.weights(layer)));
        }
        return weights;
    }

    private static void assertSameBits(
            KernelBuilder builder, Bindings inputs, Lanes lanes, int rows, int active, List<Target> targets) {
        double[] expected = run(Target.INTERPRETER.compile(builder), inputs, lanes, rows, active);
        for (Target target : targets) {
            // Arrays of doubles are equal by their bits, so the two zeros differ.
            assertThat(run(target.compile(builder), inputs, lanes, rows, active))
                    .as(target.name())
                    .isEqualTo(expected);
        }
    }

    /** The results in the active lanes, between the elements that lie before and after them. */
    private static double[] run(Kernel kernel, Bindings inputs, Lanes lanes, int rows, int active) {
        double[] results = new double[lanes.at(rows, 0) + GUARDS];
        Arrays.fill(results, Math.PI);
        Call call = kernel.bind(inputs.with(RESULTS, results));
        call.prepare(active);
        // The second run shows that the first left what was prepared as it was.
        call.run(active);
        call.run(active);
        for (int idle = lanes.all() & ~active; idle != 0; idle &= idle - 1) {
            lanes.write(new double[rows], 0, rows, results, Lanes.lowest(idle));
        }
        return results;
    }

    private double[] numbers(int count) {
        return random.doubles(count, -1, 1).toArray();
    }
}
