package dev.costate.djl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Activation;
import ai.djl.nn.SequentialBlock;
import ai.djl.nn.core.Linear;
import dev.costate.autodiff.Mlp;
import dev.costate.formats.FormatException;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** DJL writes these files. Their arrays hold 0, 1/8, 2/8 and so on in the true order of the layers. */
class WeightFilesTest {
    @AutoClose
    private final NDManager manager = Torch.newManager();

    @TempDir
    Path folder;

    private static Mlp shape(String sizes) {
        return Mlp.tanh(
                Arrays.stream(sizes.split("-", -1)).mapToInt(Integer::parseInt).toArray());
    }

    private NDList counting(Mlp shape, String layers) {
        var arrays = new NDList();
        String[] names = layers.split(" ", -1);
        int count = 0;
        for (int part = 0; part < 2 * names.length; part++) {
            int layer = part / 2;
            Shape size = part % 2 == 0
                    ? new Shape(shape.outputs(layer), shape.inputs(layer))
                    : new Shape(shape.outputs(layer));
            NDArray array = manager.create(eighths(count, count + (int) size.size()), size);
            array.setName(names[part / 2] + (part % 2 == 0 ? ".weight" : ".bias"));
            arrays.add(array);
            count += (int) size.size();
        }
        return arrays;
    }

    private static double[] eighths(int from, int to) {
        return IntStream.range(from, to).mapToDouble(count -> count / 8.0).toArray();
    }

    private NDArray named(String name, long... sizes) {
        NDArray array = manager.ones(new Shape(sizes));
        array.setName(name);
        return array;
    }

    /** The kind "sorted" is an npz in alphabetical order. */
    private Path write(NDList arrays, String kind) throws IOException {
        if (!kind.equals("npz")) {
            arrays.sort(Comparator.comparing(NDArray::getName));
        }
        return kind.equals("safetensors")
                ? Files.write(folder.resolve("w.safetensors"), arrays.encode(NDList.Encoding.SAFETENSORS))
                : Files.write(folder.resolve("w.npz"), arrays.encode(NDList.Encoding.NPZ));
    }

    private double[] flat(Layers layers) {
        return layers.arrays(manager).stream()
                .flatMapToDouble(array -> Arrays.stream(array.toDoubleArray()))
                .toArray();
    }

    private void assertCounts(Layers layers) {
        double[] values = flat(layers);
        assertThat(values).containsExactly(eighths(0, values.length));
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            npz,         3-3-3-3,   input hidden output
            npz,         4-4-4,     encoder decoder
            npz,         2-3-3-3-1, fc1 mid last out
            safetensors, 2-3-3-1,   input hidden output
            safetensors, 2-3-3-1,   l1 l2 head
            safetensors, 2-3-3-3-1, l1 l2 l10 head
            safetensors, 3-3-3-3,   net.0 net.2 net.10
            sorted,      3-3-3-3,   net.0 net.2 net.10
            sorted,      3-3-3,     a b
            """)
    void layersComeInTheirTrueOrder(String kind, String sizes, String names) throws IOException {
        assertCounts(Layers.read(write(counting(shape(sizes), names), kind), shape(sizes)));
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            safetensors, 3-3-3-3,   input hidden output
            safetensors, 4-4-4,     encoder decoder
            safetensors, 2-3-3-3-1, fc1 mid last out
            sorted,      4-4-4,     encoder decoder
            sorted,      3-3-3-3,   input hidden output
            """)
    void anOrderThatCannotBeToldMustBeGiven(String kind, String sizes, String names) throws IOException {
        Path file = write(counting(shape(sizes), names), kind);
        assertThatThrownBy(() -> Layers.read(file, shape(sizes))).hasMessageContaining("order of the layers");
        assertCounts(Layers.read(file, shape(sizes), List.of(names.split(" ", -1))));
    }

    @Test
    void aMissingBiasIsZeroAndASpreadIsPassedOver() throws IOException {
        NDList arrays = counting(shape("1-2-1"), "0 2");
        arrays.remove(1);
        arrays.add(named("log_std", 1));
        assertThat(flat(Layers.read(write(arrays, "safetensors"), shape("1-2-1"))))
                .containsExactly(0, 0.125, 0, 0, 0.5, 0.625, 0.75);
    }

    @ParameterizedTest
    @ValueSource(strings = {"1.weight", "1.running_mean", "0.weight_scale"})
    void partsOfOtherKindsOfLayerAreRefused(String name) throws IOException {
        NDList arrays = counting(shape("1-2-1"), "0 2");
        arrays.add(named(name, 2));
        Path file = write(arrays, "npz");
        assertThatThrownBy(() -> Layers.read(file, shape("1-2-1"))).hasMessageContaining(name);
    }

    @Test
    void oneOfTwoNetworksIsReadByName() throws IOException {
        NDList arrays = counting(shape("1-2-1"), "actor.0 actor.2").addAll(new NDList(named("critic.weight", 1, 1)));
        Path file = write(arrays, "npz");
        assertThatThrownBy(() -> Layers.read(file, shape("1-2-1"))).hasMessageContaining("give their names");
        assertCounts(Layers.read(file, shape("1-2-1"), List.of("actor.0", "actor.2")));
    }

    @Test
    void aBlockThatDjlSavedIsReadAsItsImport() throws IOException {
        var block = new SequentialBlock()
                .add(Linear.builder().setUnits(3).optBias(false).build())
                .add(Activation.tanhBlock())
                .add(Linear.builder().setUnits(3).build());
        block.initialize(manager, DataType.FLOAT32, new Shape(1, 3));
        Path file = folder.resolve("block.params");
        try (var out = new DataOutputStream(Files.newOutputStream(file))) {
            block.saveParameters(out);
        }
        assertThat(flat(Layers.read(file, shape("3-3-3")))).containsExactly(flat(Layers.of(block)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"params", "npz", "safetensors"})
    void aDamagedFileIsReadOrRefused(String ending) throws IOException {
        Mlp shape = shape("2-3-1");
        Path file = folder.resolve("damaged." + ending);
        Layers.read(write(counting(shape, "0 2"), "npz"), shape).write(file);
        byte[] sound = Files.readAllBytes(file);
        var random = new Random(16);
        for (int trial = 0; trial < 300; trial++) {
            byte[] bytes = Arrays.copyOf(sound, trial % 5 == 0 ? 1 + random.nextInt(sound.length) : sound.length);
            bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
            Files.write(file, bytes);
            try {
                assertThat(Layers.read(file, shape).shape()).isSameAs(shape);
            } catch (FormatException refusal) {
                assertThat(refusal).hasMessageContaining("damaged." + ending);
            }
        }
    }
}
