package dev.costate.djl;

import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Block;
import ai.djl.training.ParameterStore;
import dev.costate.autodiff.Activation;
import dev.costate.autodiff.Evaluator;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Functions;
import dev.costate.autodiff.Mlp;
import dev.costate.ode.ModelException;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Tells what the blocks after a linear layer do, from their values on a few rows. */
final class ActivationProbe {
    /** One row of inputs for each. The first two saturate a sigmoid, so their outputs are its bounds. */
    private static final double[] POINTS = {-1e6, 1e6, -9, -2.3, -0.6, 0.1, 0.9, 3.7, 11};

    private final int width;
    private final double[] inputs;
    private final double[] outputs;

    ActivationProbe(List<Block> blocks, int width) {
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

    /** The activation that the blocks apply, when they follow a hidden layer. */
    Activation activation() {
        Expr x = Functions.variable("x");
        for (Activation activation : Activation.values()) {
            Evaluator function = Evaluator.of(List.of(x), List.of(activation.apply(x)));
            if (matches(i -> function.apply(inputs[i])[0])) {
                return activation;
            }
        }
        throw new ModelException(
                "an activation of the block is none of " + List.of(Activation.values()) + "; use a BlockPolicy");
    }

    /** What the last layer must be multiplied by for a bounded sigmoid to give these outputs: 2 for a tanh. */
    double sigmoidScale() {
        if (isIdentity() || isBoundedSigmoid(1)) {
            return 1;
        }
        if (isBoundedSigmoid(2)) {
            return 2;
        }
        throw new ModelException("after the last layer there may be only a tanh or a sigmoid; use a BlockPolicy");
    }

    /** The shape with the bounds that the blocks put on its outputs, if they put any. */
    Mlp withBounds(Mlp shape) {
        return isIdentity()
                ? shape
                : shape.bounded(Arrays.copyOf(outputs, width), Arrays.copyOfRange(outputs, width, 2 * width));
    }

    private boolean isIdentity() {
        return matches(i -> inputs[i]);
    }

    private boolean isBoundedSigmoid(double scale) {
        return matches(i -> lowerBound(i) + (upperBound(i) - lowerBound(i)) / (1 + Math.exp(-scale * inputs[i])));
    }

    private double lowerBound(int element) {
        return outputs[element % width];
    }

    private double upperBound(int element) {
        return outputs[width + element % width];
    }

    /** Whether each output is what the function of its index says, to within rounding. */
    private boolean matches(IntToDoubleFunction expected) {
        return outputs.length == inputs.length
                && IntStream.range(0, inputs.length)
                        .allMatch(i -> Math.abs(outputs[i] - expected.applyAsDouble(i)) <= tolerance(i));
    }

    /** An output between the bounds is a sum that starts at the lower bound, so it carries that bound's rounding. */
    private double tolerance(int element) {
        boolean isBound = element < 2 * width;
        double offset = isBound ? 0 : Math.min(1e3, Math.abs(lowerBound(element)));
        return 1e-13 * (1 + Math.abs(outputs[element]) + offset);
    }
}
