package dev.costate.djl;

import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import dev.costate.autodiff.Mlp;
import dev.costate.djl.StoredLayers.Layer;
import dev.costate.formats.FormatException;
import dev.costate.formats.OutputFiles;
import dev.costate.formats.StoredArray;
import dev.costate.formats.StoredArray.Container;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The files of {@link Layers}. */
final class WeightFiles {
    private WeightFiles() {}

    /** Reads the layers with these names, in this order, or all layers if the names are null. */
    static Layers read(Path file, Mlp shape, @Nullable List<String> names) {
        Container container = Container.of(file);
        var stored =
                new StoredLayers(file.toString(), StoredArray.readAll(file, container), container == Container.DJL);
        List<List<Long>> needed = IntStream.range(0, shape.layers())
                .mapToObj(layer -> List.of((long) shape.outputs(layer), (long) shape.inputs(layer)))
                .toList();
        List<Layer> layers = names == null
                ? LayerOrder.find(stored.all(), needed, container != Container.SAFETENSORS, file.toString())
                : stored.named(names);
        requireShapes(layers, needed, file);
        List<double[]> values = new ArrayList<>();
        for (Layer layer : layers) {
            values.add(layer.weight().values());
            values.add(biases(layer, file));
        }
        if (names == null && !stored.doubtfulArrays().isEmpty()) {
            System.err.println(
                    "costate: warning: " + file + ": the arrays " + stored.doubtfulArrays()
                            + " belong to no layer, and are not used; to read the layers without this warning, give their names");
        }
        return new Layers(shape, values);
    }

    private static void requireShapes(List<Layer> layers, List<List<Long>> needed, Path file) {
        if (layers.stream().map(Layer::shape).toList().equals(needed)) {
            return;
        }
        List<String> found =
                layers.stream().map(layer -> layer.name() + " " + layer.shape()).toList();
        String advice = layers.size() > needed.size() ? "; to read only some, give their names" : "";
        throw new FormatException(
                file.toString(),
                "the layers have the shapes " + found + ", but the network needs " + needed
                        + ", each as [outputs, inputs]" + advice);
    }

    private static double[] biases(Layer layer, Path file) {
        StoredArray bias = layer.bias();
        long outputs = layer.shape().get(0);
        if (bias != null && !bias.shape().equals(List.of(outputs))) {
            throw new FormatException(
                    file.toString(),
                    "the bias of the layer " + layer.name() + " has the shape " + bias.shape()
                            + ", but the network needs [" + outputs + "]");
        }
        return bias == null ? new double[(int) outputs] : bias.values();
    }

    static void write(Path file, Layers layers) {
        String ending = ending(file);
        try (NDManager manager = Torch.newManager()) {
            OutputFiles.writeBytes(file, out -> {
                if (ending.equals("params")) {
                    writeParams(new DataOutputStream(out), layers, manager);
                } else {
                    out.write(layers.arrays(manager)
                            .encode(ending.equals("npz") ? NDList.Encoding.NPZ : NDList.Encoding.SAFETENSORS));
                }
            });
        }
    }

    /** Writes the header that {@code Model.load} expects, with no inputs or properties, and then the arrays. */
    private static void writeParams(DataOutputStream out, Layers layers, NDManager manager) throws IOException {
        out.writeBytes("DJL@");
        out.writeInt(1);
        out.writeUTF("network");
        out.writeUTF(DataType.FLOAT64.name());
        out.writeInt(0);
        out.writeInt(0);
        layers.toBlock(manager).saveParameters(out);
        out.flush();
    }

    private static String ending(Path file) {
        String ending = String.valueOf(file.getFileName()).replaceFirst(".*\\.", "");
        if (!List.of("params", "npz", "safetensors").contains(ending)) {
            throw new FormatException(file.toString(), "the name must end in .params, .npz or .safetensors");
        }
        return ending;
    }
}
