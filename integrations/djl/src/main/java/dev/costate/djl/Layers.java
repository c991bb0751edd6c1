package dev.costate.djl;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Block;
import ai.djl.nn.LambdaBlock;
import ai.djl.nn.Parameter;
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
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A multi-layer network's shape and weights, on their way between Costate, DJL and files. */
public final class Layers {
    private final Mlp shape;
    /** For each layer its weights, indexed [output][input], and then its biases. */
    private final List<double[]> values;

    Layers(Mlp shape, List<double[]> values) {
        this.shape = shape;
        this.values = values;
    }

    public static Layers of(Network network, Parameters parameters) {
        return new Layers(
                network.shape(),
                IntStream.range(0, network.shape().layers())
                        .boxed()
                        .flatMap(layer -> Stream.of(
                                Arrays.stream(parameters.matrix(name(network, layer, "weight")))
                                        .flatMapToDouble(Arrays::stream)
                                        .toArray(),
                                parameters.vector(name(network, layer, "bias"))))
                        .toList());
    }

    /**
     * From initialised linear layers with one kind of activation between them. A last tanh or sigmoid, scaled or not,
     * becomes output bounds. Activations are told by their values, so that lambdas serve too.
     */
    public static Layers of(SequentialBlock block) {
        List<Linear> linears = new ArrayList<>();
        List<List<Block>> following = new ArrayList<>();
        for (Block child : flattened(block).toList()) {
            if (child instanceof Linear linear && linear.isInitialized()) {
                linears.add(linear);
                following.add(new ArrayList<>());
            } else if (linears.isEmpty() || !child.getParameters().isEmpty()) {
                throw new ModelException(
                        "only initialised Linear layers, with activations after them, can be imported, and not this "
                                + child.getClass().getSimpleName() + "; use a BlockPolicy");
            } else {
                following.get(following.size() - 1).add(child);
            }
        }
        if (linears.isEmpty()) {
            throw new ModelException("the block has no Linear layer");
        }
        List<NDArray> weights = linears.stream()
                .map(linear -> linear.getParameters().get("weight").getArray())
                .toList();
        int[] sizes = IntStream.concat(
                        IntStream.of((int) weights.get(0).size(1)),
                        weights.stream().mapToInt(weight -> (int) weight.size(0)))
                .toArray();
        int last = linears.size() - 1;
        List<Activation> activations = IntStream.range(0, last)
                .mapToObj(layer -> new Probe(following.get(layer), sizes[layer + 1]).activation())
                .distinct()
                .toList();
        if (activations.size() > 1) {
            throw new ModelException(
                    "a network has one activation, but the block has " + activations + "; use a BlockPolicy");
        }
        Probe end = new Probe(following.get(last), sizes[last + 1]);
        List<double[]> values = new ArrayList<>();
        for (int layer = 0; layer <= last; layer++) {
            Parameter bias = linears.get(layer).getParameters().get("bias");
            double factor = layer == last ? end.steepness() : 1;
            Stream.of(
                            Torch.doubles(weights.get(layer)),
                            bias == null ? new double[sizes[layer + 1]] : Torch.doubles(bias.getArray()))
                    .forEach(part -> values.add(
                            Arrays.stream(part).map(value -> factor * value).toArray()));
        }
        return new Layers(
                end.bound(Mlp.of(activations.isEmpty() ? Activation.TANH : activations.get(0), sizes)), values);
    }

    /** Weights of this shape from DJL's .params, or from an .npz or .safetensors file of PyTorch's names, such as {@code 0.weight} and {@code 2.bias}. */
    public static Layers read(Path file, Mlp shape) {
        return WeightFiles.read(file, shape);
    }

    /** Declare a model's network with it. */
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
            double[] flat = values.get(2 * layer);
            int width = shape.inputs(layer);
            result = result.with(
                            name(network, layer, "weight"),
                            IntStream.range(0, shape.outputs(layer))
                                    .mapToObj(row -> Arrays.copyOfRange(flat, row * width, (row + 1) * width))
                                    .toArray(double[][]::new))
                    .with(name(network, layer, "bias"), values.get(2 * layer + 1));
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

    /** The name's ending chooses among .params, .npz and .safetensors. */
    public void write(Path file) {
        WeightFiles.write(file, this);
    }

    /** Named as in a PyTorch Sequential with an activation after each layer. */
    NDList arrays(NDManager manager) {
        NDList arrays = new NDList();
        for (int part = 0; part < values.size(); part++) {
            arrays.add(manager.create(values.get(part), shape(shape, part)));
            arrays.get(part).setName(part / 2 * 2 + (part % 2 == 0 ? ".weight" : ".bias"));
        }
        return arrays;
    }

    static Shape shape(Mlp shape, int part) {
        return part % 2 == 0
                ? new Shape(shape.outputs(part / 2), shape.inputs(part / 2))
                : new Shape(shape.outputs(part / 2));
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

    private static Stream<Block> flattened(Block block) {
        return block instanceof SequentialBlock
                ? block.getChildren().values().stream().flatMap(Layers::flattened)
                : Stream.of(block);
    }

    private static String name(Network network, int layer, String part) {
        return network.name() + "." + layer + "." + part;
    }
}
