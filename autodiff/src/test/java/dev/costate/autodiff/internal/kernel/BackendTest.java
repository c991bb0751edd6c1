package dev.costate.autodiff.internal.kernel;

import static dev.costate.autodiff.Functions.array;
import static dev.costate.autodiff.Functions.variable;
import static org.assertj.core.api.Assertions.assertThat;

import dev.costate.autodiff.Derivatives;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Formula;
import dev.costate.autodiff.Interpolation;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.Lookup;
import dev.costate.autodiff.Mlp;
import dev.costate.autodiff.Vec;
import dev.costate.autodiff.internal.LayerShape;
import dev.costate.autodiff.internal.kernel.backend.Backend;
import dev.costate.autodiff.internal.kernel.backend.KernelCode;
import dev.costate.autodiff.internal.kernel.backend.Routine;
import dev.costate.autodiff.internal.kernel.bytecode.BytecodeBackend;
import dev.costate.autodiff.internal.kernel.program.BlockOuterSum;
import dev.costate.autodiff.internal.kernel.program.KernelProgram;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.Statement;
import dev.costate.autodiff.internal.kernel.program.Tiling;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A program says all that a back end needs: an interpreter that reads only the program gives the bytecode's bits. */
class BackendTest {
    private static final List<KernelMode> PATHS = List.of(KernelMode.SCALAR, KernelMode.VECTOR);

    private static final Port WEIGHTS = new Port("weights");
    private static final Port FIXED = new Port("fixed values");
    private static final Port INPUTS = new Port("inputs");
    private static final Port RESULTS = new Port("results");

    private final Backend interpreter = new InterpretingBackend();
    private final Random random = new Random(7);

    /** The network has a narrow layer, a tiled one, and one with long sums. */
    @ParameterizedTest
    @EnumSource(Lanes.class)
    void aCostAndItsGradientHaveTheSameBitsOnAnotherBackEnd(Lanes lanes) {
        Mlp network = Mlp.tanh(2, 19, 21, 2);
        List<Expr> weights = new ArrayList<>();
        for (int layer = 0; layer < network.layers(); layer++) {
            weights.add(variable("weights", network.weights(layer)));
        }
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
                .shared(WEIGHTS, weights)
                .fixed(FIXED, List.of(gain))
                .input(INPUTS, List.of(x, y))
                .output(RESULTS, results);
        Bindings inputs = Bindings.of(WEIGHTS, numbers(Lanes.rows(weights)))
                .with(FIXED, numbers(lanes.at(1, 0)))
                .with(INPUTS, numbers(lanes.at(2, 0)));

        int rows = Lanes.rows(results);
        double[] expected = run(builder.compile(KernelMode.SCALAR, interpreter), inputs, lanes, rows);
        assertThat(expected[Lanes.ORIGIN]).isFinite().isNotZero();
        for (KernelMode mode : PATHS) {
            assertThat(run(builder.compile(mode), inputs, lanes, rows)).containsExactly(expected);
        }
    }

    @Test
    void aBlocksOuterProductsAreSummedInTheDocumentedOrder() {
        Lanes lanes = Lanes.BLOCK;
        LayerShape shape = new LayerShape(5, 10, true);
        Tiling tiling = Tiling.of(shape);
        int stages = 3;
        int sumsPort = 0;
        int panelRow = 2;
        Statement sum = new BlockOuterSum(tiling, stages, sumsPort + 1, panelRow, sumsPort, Lanes.ORIGIN);
        KernelProgram program = KernelProgram.of(lanes, 1 + stages, List.of(sum));
        double[][] ports = new double[program.workPort() + 1][0];
        for (int stage = 0; stage < stages; stage++) {
            int rows = panelRow + shape.outputs() + shape.inputs() + 1 + Tiling.LONGEST_SIDE;
            ports[sumsPort + 1 + stage] = numbers(lanes.at(rows, 0));
        }
        double[] earlierSums =
                numbers(Lanes.ORIGIN + tiling.paddedOutputs() * tiling.paddedInputs() * BlockOuterSum.SLOTS);

        double[] expected = earlierSums.clone();
        ports[sumsPort] = expected;
        runBody(interpreter.compile(program, KernelMode.SCALAR), ports, lanes);
        for (KernelMode mode : PATHS) {
            double[] actual = earlierSums.clone();
            ports[sumsPort] = actual;
            runBody(new BytecodeBackend().compile(program, mode), ports, lanes);
            for (int output = 0; output < shape.outputs(); output++) {
                for (int input = 0; input <= shape.inputs(); input++) {
                    int from = Lanes.ORIGIN + tiling.index(output, input) * BlockOuterSum.SLOTS;
                    int to = from + BlockOuterSum.SLOTS;
                    assertThat(Arrays.copyOfRange(actual, from, to))
                            .containsExactly(Arrays.copyOfRange(expected, from, to));
                }
            }
        }
    }

    private static void runBody(KernelCode code, double[][] ports, Lanes lanes) {
        for (Routine routine : code.body()) {
            routine.run(ports, Lanes.first(lanes.count()));
        }
    }

    private static double[] run(Kernel kernel, Bindings inputs, Lanes lanes, int rows) {
        double[] results = lanes.allocate(rows);
        Call call = kernel.bind(inputs.with(RESULTS, results));
        call.prepare(Lanes.first(lanes.count()));
        call.run(Lanes.first(lanes.count()));
        return results;
    }

    private double[] numbers(int count) {
        return random.doubles(count, -1, 1).toArray();
    }
}
