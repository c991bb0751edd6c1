package dev.costate.autodiff.internal.kernel.program;

import dev.costate.autodiff.internal.LayerShape;

/**
 * Writes out a layer's gradient for each lane: the outer product of two arrays, and then the left array, or zeros if the
 * layer has no biases. Step loops use {@link BlockOuterSum} or {@link RankUpdate}, which sum it without writing it out.
 */
public record OuterProduct(LayerShape shape, Address left, Address right, Address output) implements Statement {
    static OuterProduct of(Value value, Lanes lanes) {
        return new OuterProduct(
                value.node.shape(),
                Address.of(value.operands[0], lanes),
                Address.of(value.operands[1], lanes),
                Address.of(value, lanes));
    }
}
