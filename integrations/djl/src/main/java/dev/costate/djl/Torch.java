package dev.costate.djl;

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

/** Starts PyTorch without DJL's downloads and telemetry. Call it before anything else of DJL's, which would start the engine itself. */
public final class Torch {
    private static final String ENGINE = "PyTorch";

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

    static double[] doubles(NDArray array) {
        try (NDArray copy = array.toType(DataType.FLOAT64, true)) {
            return copy.toDoubleArray();
        }
    }

    /** DJL's collector is one for the whole JVM; this is the calling thread's own. */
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
        // PyTorch refuses an output that depends on nothing trainable, and DJL cannot tell which do. This zero always
        // counts.
        try (NDArray anchor = cotangent.zerosLike()) {
            anchor.setRequiresGradient(true);
            try (NDArray anchored = recording(true, () -> anchor.add(output))) {
                JniUtils.backward((PtNDArray) anchored, (PtNDArray) cotangent, true, false);
            }
        }
    }

    /** DJL's own way subtracts a gradient from itself, which keeps a NaN. */
    static void clearGradient(NDArray array) {
        JniUtils.zeroGrad((PtNDArray) array);
    }

    /** Zeros if nothing has reached it. */
    static double[] gradient(NDArray array) {
        try (NDArray gradient = array.getGradient()) {
            return doubles(gradient);
        }
    }

    static NDArray like(NDManager manager, NDArray model, double[] values) {
        return manager.create(values, model.getShape()).toType(model.getDataType(), false);
    }
}
