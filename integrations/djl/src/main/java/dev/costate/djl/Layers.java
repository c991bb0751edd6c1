package dev.costate.djl;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Block;
import ai.djl.nn.LambdaBlock;
import ai.djl.nn.SequentialBlock;
import ai.djl.nn.core.Linear;
import dev.costate.autodiff.Activation;
import dev.costate.autodiff.Mlp;
import dev.costate.ode.ModelException;
import dev.costate.ode.Network;
import dev.costate.ode.Parameters;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A multi-layer network's shape and weights, on their way between Costate, DJL and files. */
public final class Layers {
    private final Mlp shape;
    /** For each layer its weights, indexed [output][input], and then its biases. */
    private final List<double[]> values;

    Layers(Mlp shape, List<double[]> values) {
        this.shape = shape;
        this.values = values;
    }

    /** The layers of a model's network, with the weights that the parameters give it. */
    public static Layers of(Network network, Parameters parameters) {
        List<double[]> values = new ArrayList<>();
        for (int layer = 0; layer < network.shape().layers(); layer++) {
            double[][] weights = parameters.matrix(name(network, layer, "weight"));
            values.add(Arrays.stream(weights).flatMapToDouble(Arrays::stream).toArray());
            values.add(parameters.vector(name(network, layer, "bias")));
        }
        return new Layers(network.shape(), values);
    }

    /**
     * From initialised linear layers with one kind of activation between them. A last tanh or sigmoid, scaled or not,
     * becomes output bounds. Activations are told by their values, so that lambdas serve too.
     */
    public static Layers of(SequentialBlock block) {
        return SequentialImport.read(block);
    }

    /**
     * Weights of this shape from DJL's .params, or from an .npz or .safetensors file of PyTorch's names, such as {@code
     * 0.weight} and {@code 2.bias}. A layer without a bias gets zeros. The layers' order must follow from the numbers in their
     * names, from their shapes, or from the order of an .npz or .params file; otherwise the file is refused.
     */
    public static Layers read(Path file, Mlp shape) {
        return WeightFiles.read(file, shape, null);
    }

    /**
     * The layers with these names, in this order: {@code fc1} stands for {@code fc1.weight} and {@code fc1.bias}. Choose it
     * when the file does not show the order, or holds other networks too.
     */
    public static Layers read(Path file, Mlp shape, List<String> layerNames) {
        return WeightFiles.read(file, shape, layerNames);
    }

    /** The shape with which to declare a model's network for these layers. */
    public Mlp shape() {
        return shape;
    }

    /** The parameters with these weights in the network. */
    public Parameters into(Parameters parameters, Network network) {
        Mlp other = network.shape();
        if (other.layers() != shape.layers()
                || (other.layers() > 1 && other.activation() != shape.activation())
                || !Arrays.equals(other.lowerBounds(), shape.lowerBounds())
                || !Arrays.equals(other.upperBounds(), shape.upperBounds())) {
            throw new ModelException(
                    "network '" + network.name() + "' differs from these layers in depth, activation or bounds");
        }
        Parameters result = parameters;
        for (int layer = 0; layer < shape.layers(); layer++) {
            result = result.with(name(network, layer, "weight"), weightRows(layer))
                    .with(name(network, layer, "bias"), biases(layer));
        }
        return result;
    }

    /** An initialised block in float64, whose arrays belong to the manager. */
    public SequentialBlock toBlock(NDManager manager) {
        var block = new SequentialBlock();
        NDList arrays = arrays(manager);
        for (int layer = 0; layer < shape.layers(); layer++) {
            Linear linear = Linear.builder().setUnits(shape.outputs(layer)).build();
            linear.getParameters().get("weight").setArray(arrays.get(2 * layer));
            linear.getParameters().get("bias").setArray(arrays.get(2 * layer + 1));
            block.add(linear);
            if (layer < shape.layers() - 1) {
                block.add(block(shape.activation()));
            }
        }
        if (shape.lowerBounds().length > 0) {
            NDArray lower = manager.create(shape.lowerBounds());
            NDArray range = manager.create(shape.upperBounds()).sub(lower);
            block.addSingleton(x -> ai.djl.nn.Activation.sigmoid(x).mul(range).add(lower));
        }
        block.initialize(manager, DataType.FLOAT64, new Shape(1, shape.inputs()));
        return block;
    }

    /** Writes the weights. The name's ending chooses among .params, .npz and .safetensors. */
    public void write(Path file) {
        WeightFiles.write(file, this);
    }

    /** Each layer's weights and biases, named as in a PyTorch Sequential with an activation after each layer. */
    NDList arrays(NDManager manager) {
        NDList arrays = new NDList();
        for (int layer = 0; layer < shape.layers(); layer++) {
            NDArray weights = manager.create(weights(layer), new Shape(shape.outputs(layer), shape.inputs(layer)));
            NDArray biases = manager.create(biases(layer), new Shape(shape.outputs(layer)));
            int indexInSequential = 2 * layer;
            weights.setName(indexInSequential + ".weight");
            biases.setName(indexInSequential + ".bias");
            arrays.add(weights);
            arrays.add(biases);
        }
        return arrays;
    }

    private double[] weights(int layer) {
        return values.get(2 * layer);
    }

    private double[] biases(int layer) {
        return values.get(2 * layer + 1);
    }

    private double[][] weightRows(int layer) {
        int width = shape.inputs(layer);
        double[][] rows = new double[shape.outputs(layer)][];
        Arrays.setAll(rows, row -> Arrays.copyOfRange(weights(layer), row * width, (row + 1) * width));
        return rows;
    }

    static Block block(Activation activation) {
        return switch (activation) {
            case TANH -> ai.djl.nn.Activation.tanhBlock();
            case RELU -> ai.djl.nn.Activation.reluBlock();
            case SIGMOID -> ai.djl.nn.Activation.sigmoidBlock();
            // PyTorch's own softplus turns into the identity at 20, which is wrong by 2e-9.
            case SOFTPLUS ->
                LambdaBlock.singleton(
                        x -> x.maximum(0)
                                .add(ai.djl.nn.Activation.softPlus(
                                        x.minimum(0).mul(2).sub(x))),
                        "softPlus");
            case SWISH -> ai.djl.nn.Activation.swishBlock(1);
            case GELU -> ai.djl.nn.Activation.geluBlock();
        };
    }

    private static String name(Network network, int layer, String part) {
        return network.name() + "." + layer + "." + part;
    }
}
