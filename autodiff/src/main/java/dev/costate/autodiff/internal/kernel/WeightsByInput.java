package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.internal.LayerShape;

/** Copies a single run's layer so that the weights of each input lie together, followed by the biases. */
final class WeightsByInput extends Routine {
    private final LayerShape shape;
    private final Address source;
    private final Address target;

    WeightsByInput(Value value) {
        shape = value.node.shape();
        source = Address.of(value.operands[0], Lanes.ONE);
        target = Address.of(value, Lanes.ONE);
    }

    @Override
    void run(double[][] ports, int active) {
        double[] from = ports[source.port()];
        double[] to = ports[target.port()];
        for (int output = 0; output < shape.outputs(); output++) {
            for (int input = 0; input < shape.inputs(); input++) {
                to[target.offset() + input * shape.outputs() + output] =
                        from[source.offset() + output * shape.inputs() + input];
            }
        }
        if (shape.biased()) {
            int firstBias = shape.outputs() * shape.inputs();
            System.arraycopy(from, source.offset() + firstBias, to, target.offset() + firstBias, shape.outputs());
        }
    }
}
