package dev.costate.djl;

import ai.djl.MalformedModelException;
import ai.djl.Model;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.nn.Parameter;
import dev.costate.autodiff.Mlp;
import dev.costate.formats.FormatException;
import dev.costate.formats.OutputFiles;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The files of {@link Layers}. */
final class WeightFiles {
    private WeightFiles() {}

    static Layers read(Path file, Mlp shape) {
        boolean params = ending(file).equals("params");
        List<NDArray> arrays;
        try (NDManager manager = Torch.newManager();
                Model model = Torch.newModel("network")) {
            try {
                byte[] bytes = Files.readAllBytes(file);
                arrays = params
                        ? readParams(bytes, model, shape)
                        : NDList.decode(manager, bytes).stream()
                                .sorted(Comparator.comparing(WeightFiles::place))
                                .toList();
            } catch (IOException | MalformedModelException | RuntimeException failure) {
                throw new FormatException(file.toString(), "cannot be read as the weights of this network: " + failure);
            }
            var expected = IntStream.range(0, 2 * shape.layers())
                    .mapToObj(part -> Layers.shape(shape, part))
                    .toList();
            if (!arrays.stream().map(NDArray::getShape).toList().equals(expected)) {
                throw new FormatException(
                        file.toString(),
                        "the arrays have the shapes "
                                + arrays.stream().map(NDArray::getShape).toList() + ", but the network needs "
                                + expected);
            }
            return new Layers(shape, arrays.stream().map(Torch::doubles).toList());
        }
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

    /** With the header that {@code Model.load} expects: no inputs are described, and there are no properties. */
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

    /** {@code Model.save} writes a header, and {@code Block.saveParameters} none. */
    private static List<NDArray> readParams(byte[] bytes, Model model, Mlp shape)
            throws IOException, MalformedModelException {
        var zeros = new Layers(
                shape,
                IntStream.range(0, 2 * shape.layers())
                        .mapToObj(part ->
                                new double[(int) Layers.shape(shape, part).size()])
                        .toList());
        model.setBlock(zeros.toBlock(model.getNDManager()));
        if (bytes.length > 0 && bytes[0] == 'D') {
            model.load(new ByteArrayInputStream(bytes));
        } else {
            model.getBlock().loadParameters(model.getNDManager(), new DataInputStream(new ByteArrayInputStream(bytes)));
        }
        return model.getBlock().getParameters().values().stream()
                .map(Parameter::getArray)
                .toList();
    }

    /** Sorts layer 2 before layer 10, and a layer's weights before its biases. */
    private static String place(NDArray array) {
        return Pattern.compile("\\d{1,9}")
                .matcher(String.valueOf(array.getName()))
                .replaceAll(number -> "0".repeat(9 - number.group().length()) + number.group())
                .replaceFirst("weight$", "a");
    }

    private static String ending(Path file) {
        String ending = String.valueOf(file.getFileName()).replaceFirst(".*\\.", "");
        if (!List.of("params", "npz", "safetensors").contains(ending)) {
            throw new FormatException(file.toString(), "the name must end in .params, .npz or .safetensors");
        }
        return ending;
    }
}
