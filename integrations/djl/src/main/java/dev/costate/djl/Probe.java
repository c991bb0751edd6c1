package dev.costate.djl;

import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Block;
import ai.djl.training.ParameterStore;
import dev.costate.autodiff.Activation;
import dev.costate.autodiff.Evaluator;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Mlp;
import dev.costate.ode.ModelException;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Tells what the blocks after a linear layer do, from their values on a few rows. */
final class Probe {
    /** The first two find the bounds. */
    private static final double[] POINTS = {-1e6, 1e6, -9, -2.3, -0.6, 0.1, 0.9, 3.7, 11};

    private final int width;
    private final double[] inputs;
    private final double[] outputs;

    Probe(List<Block> blocks, int width) {
        this.width = width;
        // The columns differ, so that a function of a whole row does not pass for one of each element.
        inputs = IntStream.range(0, POINTS.length * width)
                .mapToDouble(i -> POINTS[i / width] * (1 + 0.1 * (i % width % 3)))
                .toArray();
        try (NDManager manager = Torch.newManager()) {
            NDList values = new NDList(manager.create(inputs, new Shape(POINTS.length, width)));
            for (Block block : blocks) {
                values = block.forward(new ParameterStore(manager, false), values, false);
            }
            outputs = Torch.doubles(values.head());
        }
    }

    Activation activation() {
        return Arrays.stream(Activation.values())
                .filter(activation -> {
                    var x = Functions.variable("x");
                    Evaluator function = Evaluator.of(List.of(x), List.of(activation.apply(x)));
                    return matches(i -> function.apply(inputs[i])[0]);
                })
                .findFirst()
                .orElseThrow(() -> new ModelException("an activation of the block is none of "
                        + List.of(Activation.values()) + "; use a BlockPolicy"));
    }

    /** What the last layer must be multiplied by for a sigmoid to give these outputs: 2 for a tanh. */
    double steepness() {
        return isIdentity()
                ? 1
                : IntStream.of(1, 2)
                        .filter(factor -> matches(i -> outputs[i % width]
                                + (outputs[width + i % width] - outputs[i % width])
                                        / (1 + Math.exp(-factor * inputs[i]))))
                        .findFirst()
                        .orElseThrow(() -> new ModelException(
                                "after the last layer there may be only a tanh or a sigmoid; use a BlockPolicy"));
    }

    Mlp bound(Mlp shape) {
        return isIdentity()
                ? shape
                : shape.bounded(Arrays.copyOf(outputs, width), Arrays.copyOfRange(outputs, width, 2 * width));
    }

    private boolean isIdentity() {
        return matches(i -> inputs[i]);
    }

    private boolean matches(IntToDoubleFunction expected) {
        return outputs.length == inputs.length
                && IntStream.range(0, inputs.length)
                        .allMatch(i -> Math.abs(outputs[i] - expected.applyAsDouble(i))
                                <= 1e-13
                                        * (1
                                                + Math.abs(outputs[i])
                                                + (i < 2 * width ? 0 : Math.min(1e3, Math.abs(outputs[i % width])))));
    }
}
