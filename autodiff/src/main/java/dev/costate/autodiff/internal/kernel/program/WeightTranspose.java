package dev.costate.autodiff.internal.kernel.program;

import dev.costate.autodiff.internal.LayerShape;

/** Copies a single run's layer so that the weights of each input lie together, followed by the biases. */
public record WeightTranspose(LayerShape shape, Address source, Address target) implements Statement {
    static WeightTranspose of(Value value) {
        return new WeightTranspose(
                value.node.shape(), Address.of(value.operands[0], Lanes.ONE), Address.of(value, Lanes.ONE));
    }
}
