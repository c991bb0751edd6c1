package dev.costate.djl;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import ai.djl.Device;
import ai.djl.MalformedModelException;
import ai.djl.Model;
import ai.djl.engine.EngineException;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.nn.Block;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import dev.costate.formats.FormatException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Starts PyTorch without DJL's downloads and telemetry. Call it before anything else of DJL's, which would start the engine itself. */
public final class Torch {
    private static final String ENGINE = "PyTorch";
    /** How a pickled module names the type of a tensor. */
    private static final Pattern STORAGE = Pattern.compile("ctorch\n(\\w+)Storage\n");

    private static final Pattern KNOWN_TYPE =
            Pattern.compile("Double|Float|Half|Long|Int|Short|Char|Byte|Bool|QU?Int\\w+");

    static {
        System.setProperty("ai.djl.offline", "true");
        System.setProperty("OPT_OUT_TRACKING", "true");
    }

    private Torch() {}

    /** A manager on the CPU, for the caller to close. */
    public static NDManager newManager() {
        return NDManager.newBaseManager(Device.cpu(), ENGINE);
    }

    /** An empty model on the CPU, for the caller to close. */
    public static Model newModel(String name) {
        return Model.newInstance(name, Device.cpu(), ENGINE);
    }

    /** A TorchScript module, which lives as long as the model. Such a file holds code, so load only those that you trust. */
    public static Block loadScript(Model model, Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            requireKnownTypes(file);
            model.load(in);
            // DJL freezes what it loads.
            model.getBlock().freezeParameters(false);
            return model.getBlock();
        } catch (IOException | MalformedModelException | EngineException failure) {
            throw new FormatException(
                    file.toString(),
                    "cannot be read as TorchScript: "
                            + String.valueOf(failure.getMessage())
                                    .lines()
                                    .findFirst()
                                    .orElse(""));
        }
    }

    /** DJL's native code aborts the JVM when it is asked about a tensor of a type that it has no name for. */
    private static void requireKnownTypes(Path file) throws IOException {
        try (var zip = new ZipFile(file.toFile())) {
            for (ZipEntry entry : zip.stream().toList()) {
                if (!entry.getName().endsWith("/data.pkl")) {
                    continue;
                }
                Matcher storage =
                        STORAGE.matcher(new String(zip.getInputStream(entry).readAllBytes(), ISO_8859_1));
                while (storage.find()) {
                    if (!KNOWN_TYPE.matcher(storage.group(1)).matches()) {
                        throw new FormatException(
                                file.toString(),
                                "the module has tensors of the type " + storage.group(1)
                                        + ", which cannot be used; convert it with module.float() before saving it");
                    }
                }
            }
        }
    }

    static double[] doubles(NDArray array) {
        try (NDArray copy = array.toType(DataType.FLOAT64, true)) {
            return copy.toDoubleArray();
        }
    }

    /**
     * Does the work with PyTorch's recording of gradients on or off, for this thread alone. DJL's own collector is one for
     * the whole JVM.
     */
    static <T> T recording(boolean on, Supplier<T> work) {
        boolean before = JniUtils.isGradMode();
        JniUtils.setGradMode(on);
        try {
            return work.get();
        } finally {
            JniUtils.setGradMode(before);
        }
    }

    /** Adds a vector-Jacobian product to the gradients, and keeps the graph for another. */
    static void backward(NDArray output, NDArray cotangent) {
        // PyTorch refuses an output that depends on nothing trainable, and DJL cannot tell which do.
        // Adding a zero that requires a gradient makes every output acceptable.
        try (NDArray anchor = cotangent.zerosLike()) {
            anchor.setRequiresGradient(true);
            try (NDArray anchored = recording(true, () -> anchor.add(output))) {
                JniUtils.backward((PtNDArray) anchored, (PtNDArray) cotangent, true, false);
            }
        }
    }

    /** Sets the array's gradient to zero. DJL's own way subtracts a gradient from itself, which keeps a NaN. */
    static void clearGradient(NDArray array) {
        JniUtils.zeroGrad((PtNDArray) array);
    }

    /** The array's gradient, which is zero if no backward pass has reached it. */
    static double[] gradient(NDArray array) {
        try (NDArray gradient = array.getGradient()) {
            return doubles(gradient);
        }
    }

    /** An array of these values, with the shape and type of the template. */
    static NDArray like(NDManager manager, NDArray template, double[] values) {
        return manager.create(values, template.getShape()).toType(template.getDataType(), false);
    }
}
