package dev.costate.autodiff.internal.kernel.program;

/**
 * Adds one layer's outer products, over every stage and every lane of a block, to its sums. In the panel, the layer's left
 * factor is followed by its right factor and a row of ones.
 *
 * <p>Each weight has {@link #SLOTS} partial sums, and lane l adds into slot l mod {@code SLOTS} whatever the processor's vector
 * width. A slot's terms are fused into a sum that starts from zero: all stages of its first lane, and then all stages of
 * the next. That sum is then added to the slot.
 *
 * @param panelRow the row at which the first stage's left factor starts
 * @param firstSum the index of the layer's first slot; {@link Tiling#index} orders the weights from there
 */
public record BlockOuterSum(Tiling tiling, Panel panel, int panelRow, int sumsPort, int firstSum) implements Statement {
    /** How many partial sums each weight has. */
    public static final int SLOTS = Lanes.WIDEST_VECTOR;

    /** How many elements the sums take. */
    public int sumsLength() {
        return tiling.paddedOutputs() * tiling.paddedInputs() * SLOTS;
    }
}
