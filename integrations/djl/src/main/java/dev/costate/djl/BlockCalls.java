package dev.costate.djl;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Block;
import ai.djl.nn.Parameter;
import ai.djl.pytorch.engine.PtSymbolBlock;
import ai.djl.pytorch.jni.IValueUtils;
import ai.djl.training.ParameterStore;
import dev.costate.ode.ModelException;
import java.util.Arrays;
import java.util.List;

/** Runs a block on rows, one batch at a time. A row holds the inputs, then any weights, and then any cotangents. */
final class BlockCalls {
    final int inputs;
    final int outputs;

    private final Block block;
    private final List<NDArray> parameters;
    private final DataType type;

    BlockCalls(Block block, int inputs) {
        this.block = block;
        this.inputs = inputs;
        parameters = block.getParameters().values().stream()
                .filter(Parameter::requiresGradient)
                .map(Parameter::getArray)
                .toList();
        type = parameters.isEmpty() ? DataType.FLOAT64 : parameters.get(0).getDataType();
        try (NDManager manager = Torch.newManager()) {
            // This also puts a TorchScript module into inference mode, where it stays.
            Shape shape = block.forward(
                            new ParameterStore(manager, false),
                            new NDList(manager.zeros(new Shape(2, inputs), type)),
                            false)
                    .head()
                    .getShape();
            if (shape.dimension() == 0 || shape.get(0) != 2) {
                throw new ModelException(
                        "the block must give one row of outputs for each row of inputs, but gives the shape " + shape
                                + " for two");
            }
            outputs = (int) shape.size() / 2;
        }
    }

    /** The values of all trainable parameters, one after another. */
    synchronized double[] weights() {
        return parameters.stream()
                .flatMapToDouble(array -> Arrays.stream(Torch.doubles(array)))
                .toArray();
    }

    /** Gives the block the weights that start at this index of the row. */
    synchronized void load(double[] row, int first) {
        int offset = first;
        for (NDArray array : parameters) {
            double[] values = Arrays.copyOfRange(row, offset, offset + (int) array.size());
            offset += values.length;
            if (!Arrays.equals(values, Torch.doubles(array))) {
                try (NDManager manager = Torch.newManager()) {
                    Torch.recording(false, () -> array.muli(0).addi(Torch.like(manager, array, values)));
                }
            }
        }
    }

    synchronized void values(double[][] rows, double[][] results, int count) {
        try (NDManager manager = Torch.newManager()) {
            double[] values = Torch.doubles(forward(manager, batch(manager, rows, 0, count), false));
            for (int row = 0; row < count; row++) {
                System.arraycopy(values, row * outputs, results[row], 0, outputs);
            }
        }
    }

    /** Gives each row's Jacobian, indexed [input][output], by one backward pass of the batch for each output. */
    synchronized void jacobians(double[][] rows, double[][] results, int count) {
        try (NDManager manager = Torch.newManager()) {
            NDArray batch = batch(manager, rows, 0, count);
            batch.setRequiresGradient(true);
            NDArray values = forward(manager, batch, true);
            for (int output = 0; output < outputs; output++) {
                double[] cotangents = new double[count * outputs];
                for (int row = 0; row < count; row++) {
                    cotangents[row * outputs + output] = 1;
                }
                Torch.clearGradient(batch);
                Torch.backward(values, Torch.like(manager, values, cotangents));
                double[] gradients = Torch.gradient(batch);
                for (int row = 0; row < count; row++) {
                    for (int input = 0; input < inputs; input++) {
                        results[row][input * outputs + output] = gradients[row * inputs + input];
                    }
                }
            }
        }
    }

    /** Pulls each row's cotangents back to the weights, one row at a time, because PyTorch sums over a batch. */
    synchronized void weightGradients(double[][] rows, double[][] results, int count) {
        for (int row = 0; row < count; row++) {
            try (NDManager manager = Torch.newManager()) {
                parameters.forEach(array -> array.setRequiresGradient(true));
                parameters.forEach(Torch::clearGradient);
                NDArray values = forward(manager, batch(manager, rows, row, 1), true);
                double[] cotangents = Arrays.copyOfRange(rows[row], rows[row].length - outputs, rows[row].length);
                Torch.backward(values, Torch.like(manager, values, cotangents));
                double[] gradient = parameters.stream()
                        .flatMapToDouble(array -> Arrays.stream(Torch.gradient(array)))
                        .toArray();
                System.arraycopy(gradient, 0, results[row], 0, gradient.length);
            }
        }
    }

    /** Stacks the inputs of some rows. Any weights are the same in all rows, and are loaded from the first. */
    private NDArray batch(NDManager manager, double[][] rows, int first, int count) {
        if (rows[first].length > inputs) {
            load(rows[first], inputs);
        }
        double[] stacked = new double[count * inputs];
        for (int row = 0; row < count; row++) {
            System.arraycopy(rows[first + row], 0, stacked, row * inputs, inputs);
        }
        return manager.create(stacked, new Shape(count, inputs)).toType(type, false);
    }

    /** DJL records a TorchScript module only in training mode, which would also turn on its dropout. */
    private NDArray forward(NDManager manager, NDArray batch, boolean recorded) {
        NDArray output = Torch.recording(
                        recorded,
                        () -> block instanceof PtSymbolBlock script
                                ? IValueUtils.forward(script, new NDList(batch), recorded)
                                : block.forward(new ParameterStore(manager, false), new NDList(batch), false))
                .head();
        output.attach(manager);
        return output;
    }
}
