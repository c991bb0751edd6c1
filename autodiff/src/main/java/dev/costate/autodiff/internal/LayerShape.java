package dev.costate.autodiff.internal;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** A dense layer's size. Its array always holds the weights, row by row, then the biases; {@code biased} says if they count. */
public record LayerShape(int outputs, int inputs, boolean biased) implements Serializable {
    public int size() {
        return outputs * (inputs + 1);
    }

    public LayerShape unbiased() {
        return new LayerShape(outputs, inputs, false);
    }

    // Written out because a record's own equals and hashCode take tens of milliseconds to link at start-up.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof LayerShape shape
                && shape.outputs == outputs
                && shape.inputs == inputs
                && shape.biased == biased;
    }

    @Override
    public int hashCode() {
        return 31 * outputs + inputs;
    }
}
