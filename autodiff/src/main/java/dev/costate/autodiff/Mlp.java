package dev.costate.autodiff;

import static dev.costate.autodiff.Functions.array;
import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.sigmoid;

import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.LayerShape;
import dev.costate.autodiff.internal.Nodes;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/** The shape of a multi-layer network: dense layers, an activation after each but the last, and optional output bounds. */
public final class Mlp implements Serializable {
    private static final int MAX_WEIGHTS = 10_000_000;

    private final Activation activation;
    private final int[] sizes;
    private final double[] lower;
    private final double[] upper;

    private Mlp(Activation activation, int[] sizes, double[] lower, double[] upper) {
        this.activation = activation;
        this.sizes = sizes;
        this.lower = lower;
        this.upper = upper;
    }

    /** A network whose sizes run from the inputs, through the hidden layers, to the outputs. */
    public static Mlp of(Activation activation, int... sizes) {
        if (sizes.length < 2) {
            throw new IllegalArgumentException("A network needs at least an input size and an output size");
        }
        long weights = 0;
        for (int i = 0; i < sizes.length; i++) {
            if (sizes[i] < 1) {
                throw new IllegalArgumentException(
                        "Each layer needs at least one unit, but the sizes are " + Arrays.toString(sizes));
            }
            if (i > 0) {
                weights += (sizes[i - 1] + 1L) * sizes[i];
            }
            if (weights > MAX_WEIGHTS) {
                throw new IllegalArgumentException("A network may have at most " + MAX_WEIGHTS
                        + " weights, but the sizes are " + Arrays.toString(sizes));
            }
        }
        return new Mlp(activation, sizes.clone(), new double[0], new double[0]);
    }

    /** A network with {@link Activation#TANH} after each hidden layer. */
    public static Mlp tanh(int... sizes) {
        return of(Activation.TANH, sizes);
    }

    /** Keeps every output between the bounds, as {@code lower + (upper - lower) * sigmoid(last layer)}. */
    public Mlp bounded(double lower, double upper) {
        double[] lowers = new double[outputs()];
        double[] uppers = new double[outputs()];
        Arrays.fill(lowers, lower);
        Arrays.fill(uppers, upper);
        return bounded(lowers, uppers);
    }

    /** Keeps each output between its own bounds. */
    public Mlp bounded(double[] lower, double[] upper) {
        if (lower.length != outputs() || upper.length != outputs()) {
            throw new IllegalArgumentException("The network has " + outputs() + " outputs, but " + lower.length
                    + " lower and " + upper.length + " upper bounds");
        }
        for (int i = 0; i < lower.length; i++) {
            if (!(lower[i] < upper[i] && Double.isFinite(upper[i] - lower[i]))) {
                throw new IllegalArgumentException(
                        "Output bounds must be finite, with lower below upper, not " + lower[i] + " and " + upper[i]);
            }
        }
        return new Mlp(activation, sizes, lower.clone(), upper.clone());
    }

    public Activation activation() {
        return activation;
    }

    /** The lower bound of each output, or none if the outputs are unbounded. */
    public double[] lowerBounds() {
        return lower.clone();
    }

    /** The upper bound of each output, or none if the outputs are unbounded. */
    public double[] upperBounds() {
        return upper.clone();
    }

    public int inputs() {
        return sizes[0];
    }

    public int outputs() {
        return sizes[layers()];
    }

    /** The number of dense layers. */
    public int layers() {
        return sizes.length - 1;
    }

    public int inputs(int layer) {
        return sizes[layer];
    }

    public int outputs(int layer) {
        return sizes[layer + 1];
    }

    /** The number of weights and biases in one layer. */
    public int weights(int layer) {
        return (inputs(layer) + 1) * outputs(layer);
    }

    /**
     * The outputs for these inputs.
     *
     * @param weights for each layer an array of its weights, indexed [output][input], followed by its biases
     */
    public Vec apply(List<? extends Expr> weights, Vec input) {
        if (input.size() != inputs()) {
            throw new IllegalArgumentException("The network takes " + inputs() + " inputs, not " + input.size());
        }
        if (weights.size() != layers()) {
            throw new IllegalArgumentException("The network has " + layers() + " layers, not " + weights.size());
        }
        Expr values = array(input.toList());
        for (int layer = 0; layer < layers(); layer++) {
            Expr activated = layer == 0 ? values : activation.apply(values);
            values = Nodes.dense(
                    new LayerShape(outputs(layer), inputs(layer), true),
                    ExprNode.of(weights.get(layer)),
                    ExprNode.of(activated));
        }
        if (lower.length == 0) {
            return Vec.generate(outputs(), values::get);
        }
        Expr fractions = sigmoid(values);
        return Vec.generate(
                outputs(),
                i -> fractions.get(i).times(constant(upper[i]).minus(lower[i])).plus(lower[i]));
    }
}
