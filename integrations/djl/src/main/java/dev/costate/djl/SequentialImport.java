package dev.costate.djl;

import ai.djl.ndarray.NDArray;
import ai.djl.nn.Block;
import ai.djl.nn.Parameter;
import ai.djl.nn.SequentialBlock;
import ai.djl.nn.core.Linear;
import dev.costate.autodiff.Activation;
import dev.costate.autodiff.Mlp;
import dev.costate.ode.ModelException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Turns a stack of DJL's linear layers and activations into {@link Layers}. */
final class SequentialImport {
    /** A linear layer, and the blocks without parameters that come between it and the next. */
    private record ActivatedLinear(Linear linear, List<Block> following) {
        /** Indexed [output][input]. */
        NDArray weights() {
            return linear.getParameters().get("weight").getArray();
        }

        double[] biases() {
            Parameter bias = linear.getParameters().get("bias");
            return bias == null ? new double[outputs()] : Torch.doubles(bias.getArray());
        }

        int outputs() {
            return (int) weights().size(0);
        }

        ActivationProbe probe() {
            return new ActivationProbe(following, outputs());
        }
    }

    private SequentialImport() {}

    static Layers read(SequentialBlock block) {
        List<ActivatedLinear> layers = split(block);
        int last = layers.size() - 1;
        Activation activation = commonActivation(layers.subList(0, last));
        ActivationProbe output = layers.get(last).probe();

        int[] sizes = new int[layers.size() + 1];
        sizes[0] = (int) layers.get(0).weights().size(1);
        List<double[]> values = new ArrayList<>();
        for (int i = 0; i <= last; i++) {
            ActivatedLinear layer = layers.get(i);
            double factor = i == last ? output.sigmoidScale() : 1;
            sizes[i + 1] = layer.outputs();
            values.add(scaled(Torch.doubles(layer.weights()), factor));
            values.add(scaled(layer.biases(), factor));
        }
        return new Layers(output.withBounds(Mlp.of(activation, sizes)), values);
    }

    private static List<ActivatedLinear> split(SequentialBlock block) {
        List<ActivatedLinear> layers = new ArrayList<>();
        for (Block child : flattened(block).toList()) {
            if (child instanceof Linear linear && linear.isInitialized()) {
                layers.add(new ActivatedLinear(linear, new ArrayList<>()));
            } else if (layers.isEmpty() || !child.getParameters().isEmpty()) {
                throw new ModelException(
                        "only initialised Linear layers, with activations after them, can be imported, and not this "
                                + child.getClass().getSimpleName() + "; use a BlockPolicy");
            } else {
                layers.get(layers.size() - 1).following().add(child);
            }
        }
        if (layers.isEmpty()) {
            throw new ModelException("the block has no Linear layer");
        }
        return layers;
    }

    private static Stream<Block> flattened(Block block) {
        return block instanceof SequentialBlock
                ? block.getChildren().values().stream().flatMap(SequentialImport::flattened)
                : Stream.of(block);
    }

    /** A network without hidden layers never applies its activation, so any will do for it. */
    private static Activation commonActivation(List<ActivatedLinear> hidden) {
        Set<Activation> activations = new LinkedHashSet<>();
        for (ActivatedLinear layer : hidden) {
            activations.add(layer.probe().activation());
        }
        if (activations.size() > 1) {
            throw new ModelException(
                    "a network has one activation, but the block has " + activations + "; use a BlockPolicy");
        }
        return activations.isEmpty() ? Activation.TANH : activations.iterator().next();
    }

    private static double[] scaled(double[] values, double factor) {
        return Arrays.stream(values).map(value -> factor * value).toArray();
    }
}
