package dev.costate.djl;

import static dev.costate.autodiff.Functions.array;

import ai.djl.nn.Block;
import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Mlp;
import dev.costate.autodiff.Operation;
import dev.costate.autodiff.Vec;
import dev.costate.ode.ModelBuilder;
import dev.costate.ode.ModelException;
import dev.costate.ode.Network;
import dev.costate.ode.Parameters;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Any initialised block, TorchScript included, as a function within a model. PyTorch gets all the scenarios of a block
 * of lanes as one batch, in inference mode. A plain stack of layers is much faster as {@link Layers}.
 */
public final class BlockPolicy {
    private final BlockCalls calls;
    /** One layer whose weights and bias stand for all the block's parameters in turn. */
    private final @Nullable Network weights;

    private BlockPolicy(BlockCalls calls, @Nullable Network weights) {
        this.calls = calls;
        this.weights = weights;
    }

    /** A policy with the weights that the block has when it is called. Gradients pass through it to its inputs. */
    public static BlockPolicy frozen(Block block, int inputs) {
        return new BlockPolicy(new BlockCalls(block, inputs), null);
    }

    /**
     * A policy whose weights become parameters of the model, as {@code name.0.weight} and {@code name.0.bias}. Start from
     * {@link #copyTo}. Each solve overwrites the block's own weights.
     */
    public static BlockPolicy trainable(ModelBuilder builder, String name, Block block, int inputs) {
        var calls = new BlockCalls(block, inputs);
        int count = calls.weights().length;
        if (count == 0) {
            throw new ModelException(
                    "the block for '" + name + "' has no trainable parameters; unfreeze them, or use frozen");
        }
        return new BlockPolicy(calls, builder.network(name, Mlp.tanh(Math.max(1, count - 1), 1)));
    }

    /** The block's outputs for these inputs. */
    public Vec apply(Expr... inputs) {
        if (inputs.length != calls.inputs) {
            throw new ModelException("the block takes " + calls.inputs + " inputs, not " + inputs.length);
        }
        Vec arguments = weights == null
                ? Vec.of(inputs)
                : Vec.of(inputs).concat(elements(weights.weights().get(0), 0, calls.weights().length));
        return elements(call(new Values(calls), arguments), 0, calls.outputs);
    }

    /** The parameters with the block's present weights. */
    public Parameters copyTo(Parameters parameters) {
        Network network = network();
        double[] values = Arrays.copyOf(calls.weights(), network.shape().weights(0));
        return parameters
                .with(network.name() + ".0.weight", new double[][] {Arrays.copyOf(values, values.length - 1)})
                .with(network.name() + ".0.bias", new double[] {values[values.length - 1]});
    }

    /** Gives the block the weights that training found. */
    public void copyFrom(Parameters parameters) {
        calls.load(
                DoubleStream.concat(
                                Arrays.stream(parameters.matrix(network().name() + ".0.weight")[0]),
                                Arrays.stream(parameters.vector(network().name() + ".0.bias")))
                        .toArray(),
                0);
    }

    private Network network() {
        if (weights == null) {
            throw new ModelException("a frozen block's weights are not among the model's parameters");
        }
        return weights;
    }

    private static Expr call(Operation operation, Vec arguments) {
        return operation.apply(arguments.toList().toArray(Expr[]::new));
    }

    private static Vec elements(Expr array, int first, int count) {
        return Vec.generate(count, i -> array.get(first + i));
    }

    private record Values(BlockCalls calls) implements Operation {
        @Override
        public int outputs() {
            return calls.outputs;
        }

        @Override
        public void evaluate(double[][] inputs, double[][] outputs, int count) {
            calls.values(inputs, outputs, count);
        }

        /** The inputs' part is a product within the graph, so that forward derivatives, and with them stiff solvers, follow from it. */
        @Override
        public Expr pullback(Expr input, Expr output, Expr cotangent) {
            Vec arguments = elements(input, 0, input.width());
            Vec cotangents = elements(cotangent, 0, outputs());
            Expr jacobian = call(new InputJacobian(calls), arguments);
            Vec gradient = Vec.generate(
                    calls.inputs,
                    i -> elements(jacobian, i * outputs(), outputs()).dot(cotangents));
            int weights = input.width() - calls.inputs;
            if (weights > 0) {
                Expr ofWeights = call(new WeightGradient(calls, weights), arguments.concat(cotangents));
                gradient = gradient.concat(elements(ofWeights, 0, weights));
            }
            return array(gradient.toList());
        }
    }

    /** A derivative that PyTorch computes, and that cannot be differentiated again. */
    private interface BlockDerivative extends Operation {
        @Override
        default Expr pullback(Expr input, Expr output, Expr cotangent) {
            throw new ModelException(
                    "a DJL block has no second derivatives, and a trainable one no forward derivatives; use an explicit solver and an adjoint, or import it as Layers");
        }
    }

    private record InputJacobian(BlockCalls calls) implements BlockDerivative {
        @Override
        public int outputs() {
            return calls.inputs * calls.outputs;
        }

        @Override
        public void evaluate(double[][] inputs, double[][] results, int count) {
            calls.jacobians(inputs, results, count);
        }
    }

    private record WeightGradient(BlockCalls calls, int outputs) implements BlockDerivative {
        @Override
        public void evaluate(double[][] inputs, double[][] results, int count) {
            calls.weightGradients(inputs, results, count);
        }
    }
}
