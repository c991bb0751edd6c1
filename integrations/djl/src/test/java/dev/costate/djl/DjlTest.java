package dev.costate.djl;

import static dev.costate.autodiff.Functions.square;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Block;
import ai.djl.nn.Blocks;
import ai.djl.nn.ParallelBlock;
import ai.djl.nn.SequentialBlock;
import ai.djl.nn.core.Linear;
import ai.djl.training.ParameterStore;
import dev.costate.adjoint.Cost;
import dev.costate.adjoint.Gradient;
import dev.costate.adjoint.Objective;
import dev.costate.autodiff.Activation;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mlp;
import dev.costate.autodiff.Vec;
import dev.costate.cli.Main;
import dev.costate.ode.Model;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.Network;
import dev.costate.ode.Parameters;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.ode.Span;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class DjlTest {
    private static final Solver TIGHT = Solver.tsit5().tolerances(1e-10, 1e-10);
    private static final double[] POINT = {0.7, -40};

    private final NDManager manager = Torch.newManager();

    @TempDir
    Path folder;

    @AfterEach
    void close() {
        manager.close();
    }

    private double[] theirs(Block block) {
        return block.forward(
                        new ParameterStore(manager, false), new NDList(manager.create(POINT, new Shape(1, 2))), false)
                .head()
                .toDoubleArray();
    }

    private static double[] ours(Layers layers) {
        var m = Model.builder("constant");
        Network network = m.network("policy", layers.shape());
        m.rate(m.state("x", 0), 0);
        m.log("u", network.apply(Vec.constants(POINT)));
        Model model = m.build();
        return Simulation.of(model)
                .over(Span.of(0, 1))
                .run(layers.into(model.parameters(), network))
                .get(0)
                .vector("u")[0];
    }

    private static Layers drawn(Mlp shape) {
        var m = Model.builder("drawn");
        Network network = m.network("policy", shape);
        m.rate(m.state("x", 0), 0);
        return Layers.of(network, m.build().parameters(3).with("policy.1.bias", new double[] {0.1, 0.2, 0.3}));
    }

    private static Linear linear(int units) {
        return Linear.builder().setUnits(units).build();
    }

    @ParameterizedTest
    @EnumSource(Activation.class)
    void aNetworkGoesOutAndComesBack(Activation activation) {
        Layers layers = drawn(Mlp.of(activation, 2, 5, 3, 2).bounded(new double[] {-2, 1}, new double[] {3, 4}));
        SequentialBlock block = layers.toBlock(manager);

        assertThat(ours(layers)).containsExactly(theirs(block), within(1e-12));
        assertThat(ours(Layers.of(block))).containsExactly(theirs(block), within(1e-12));
    }

    @Test
    void lambdasAndALastTanhAreRecognised() {
        var block = new SequentialBlock()
                .add(linear(4))
                .add(ai.djl.nn.Activation::sigmoid)
                .add(linear(2))
                .addSingleton(x -> x.tanh().mul(2));
        var leaky = new SequentialBlock()
                .add(linear(4))
                .add(ai.djl.nn.Activation.leakyReluBlock(0.01f))
                .add(linear(2));
        List.of(block, leaky).forEach(each -> each.initialize(manager, DataType.FLOAT64, new Shape(1, 2)));

        assertThat(ours(Layers.of(block))).containsExactly(theirs(block), within(1e-12));
        assertThatThrownBy(() -> Layers.of(leaky)).hasMessageContaining("BlockPolicy");
    }

    @ParameterizedTest
    @ValueSource(strings = {"params", "npz", "safetensors"})
    void filesKeepEveryBit(String ending) {
        Layers layers = drawn(Mlp.tanh(2, 5, 3, 4, 4, 4, 2));
        Path file = folder.resolve("network-0000." + ending);
        layers.write(file);

        assertThat(ours(Layers.read(file, layers.shape())))
                .containsExactly(theirs(layers.toBlock(manager)), within(1e-12))
                .containsExactly(ours(layers));
        assertThatThrownBy(() -> Layers.read(file, Mlp.tanh(2, 6, 3, 4, 4, 4, 2)))
                .hasMessageContaining("network");
    }

    /** With y = x + flow(flow(x)) and the rate k z for a unit of time, y = x (1 + exp(2k)). */
    @Test
    void layersInSeriesAndBesideASkipFollowTheClosedForm() {
        var m = Model.builder("growth");
        Expr z = m.state("z", 0);
        m.rate(z, z.times(m.parameter("k", 0.3)));
        OdeBlock flow = OdeBlock.of(Simulation.of(m.build()).over(Span.of(0, 1)).solver(TIGHT));
        Linear encoder = linear(1);
        var network = new SequentialBlock()
                .add(encoder)
                .add(new ParallelBlock(
                        parts -> new NDList(parts.get(0).head().add(parts.get(1).head())),
                        List.of(new SequentialBlock().add(flow).add(flow), Blocks.identityBlock())));
        network.initialize(manager, DataType.FLOAT64, new Shape(1, 1));
        NDArray gain = encoder.getParameters().get("weight").getArray();
        NDList inputs = new NDList(manager.create(new double[] {1, 2, 4}, new Shape(3, 1)));

        TrainingStep.of(network).differentiate(inputs, outputs -> outputs.head().sum());

        assertThat(Torch.gradient(gain)[0]).isCloseTo(7 * (1 + Math.exp(0.6)), within(1e-8));
        assertThat(Torch.gradient(flow.getParameters().valueAt(0).getArray())[0])
                .isCloseTo(14 * Math.exp(0.6) * gain.getDouble(), within(1e-8));
        assertThatThrownBy(() -> network.forward(new ParameterStore(manager, false), inputs, true))
                .hasMessageContaining("TrainingStep");
    }

    @Test
    void theExampleLearnsAndMatchesFiniteDifferences() {
        assertThat(Main.execute("run", "examples/LatentOde.java")).isZero();
    }

    private static Gradient gradient(
            ModelBuilder m, Function<Expr[], Vec> policy, Function<Parameters, Parameters> weights) {
        Expr x = m.state("x", m.scenario("x0"));
        m.rate(x, policy.apply(new Expr[] {x, m.time()}).get(0));
        Model model = m.build();
        return Objective.of(
                        Simulation.of(model)
                                .over(Scenarios.grid("x0", 1, 2, 5), Span.of(0, 1))
                                .solver(TIGHT),
                        Cost.terminal(square(x)))
                .gradient(weights.apply(model.parameters()));
    }

    @Test
    void aBlockAsAPolicyHasTheGradientOfItsImport() {
        Layers layers = drawn(Mlp.tanh(2, 4, 3, 2));
        var own = Model.builder("own");
        Network network = own.network("policy", layers.shape());
        var outside = Model.builder("outside");
        BlockPolicy policy = BlockPolicy.trainable(outside, "policy", layers.toBlock(manager), 2);

        assertThat(gradient(outside, policy::apply, policy::copyTo).parameters().toArray())
                .containsExactly(
                        gradient(own, network::apply, start -> layers.into(start, network))
                                .parameters()
                                .toArray(),
                        within(1e-8));
    }

    /** The module gives gain times its first input, so x(1) = x0 exp(gain), and the mean of x0 squared is 2.375. */
    @Test
    void aTorchScriptPolicyFollowsTheClosedForm() throws IOException {
        try (var model = Torch.newModel("gain")) {
            Block script = Torch.loadScript(model, script("Double"));
            var m = Model.builder("scripted");
            BlockPolicy policy = BlockPolicy.trainable(m, "policy", script, 2);

            assertThat(gradient(Model.builder("frozen"), BlockPolicy.frozen(script, 2)::apply, start -> start)
                            .initialState(0, "x"))
                    .isCloseTo(2 * Math.exp(-1), within(1e-8));
            assertThat(gradient(m, policy::apply, start -> start.with("policy.0.weight", new double[][] {{0.25}}))
                            .parameters()
                            .toArray()[0])
                    .isCloseTo(2 * 2.375 * Math.exp(0.5), within(1e-7));
        }
    }

    @Test
    void aTorchScriptOfATypeThatDjlLacksIsRefused() throws IOException {
        Path file = script("BFloat16");
        try (var model = Torch.newModel("gain")) {
            assertThatThrownBy(() -> Torch.loadScript(model, file)).hasMessageContaining("BFloat16");
        }
    }

    /** The archive that torch.jit.save makes of a module with one parameter, which is -0.5. */
    private Path script(String type) throws IOException {
        Function<String, String> text = word -> "X" + (char) word.length() + "\0\0\0" + word;
        String tensor = "ctorch._utils\n_rebuild_tensor_v2\n((" + text.apply("storage") + "ctorch\n" + type
                + "Storage\n" + text.apply("0") + text.apply("cpu")
                + "K\1tQK\0(K\1t(K\1t\u0088ccollections\nOrderedDict\n)RtR";
        Map<String, String> entries = Map.of(
                "version",
                "3\n",
                "constants.pkl",
                "\u0080\2).",
                "data.pkl",
                "\u0080\2c__torch__\nGain\n)\u0081}(" + text.apply("gain") + tensor + text.apply("training")
                        + "\u0089ub.",
                "data/0",
                new String(
                        ByteBuffer.allocate(8)
                                .order(ByteOrder.LITTLE_ENDIAN)
                                .putDouble(-0.5)
                                .array(),
                        ISO_8859_1),
                "code/__torch__.py",
                """
                class Gain(Module):
                  __parameters__ = ["gain", ]
                  __buffers__ = []
                  gain : Tensor
                  training : bool
                  def forward(self: __torch__.Gain, x: Tensor) -> Tensor:
                    return torch.mul(torch.slice(x, 1, 0, 1), self.gain)
                """);
        Path file = folder.resolve("gain.pt");
        try (var zip = new ZipOutputStream(Files.newOutputStream(file))) {
            for (var entry : entries.entrySet()) {
                zip.putNextEntry(new ZipEntry("gain/" + entry.getKey()));
                zip.write(entry.getValue().getBytes(ISO_8859_1));
            }
        }
        return file;
    }
}
