package dev.costate.autodiff.internal.kernel.program;

import dev.costate.autodiff.internal.LayerShape;

/**
 * Adds one layer's weighted outer products, over the stages of a single run, to its sums. The narrower factor is multiplied
 * by the stage's weight, and its products with the wider factor are fused into the sums, stage by stage. A stage whose weight
 * is zero is left out.
 *
 * @param weightsPort the port that has each stage's weight in a row
 * @param firstStagePort the port of the first stage's factors, which those of the other stages follow
 * @param factorRow the row at which the left factor starts, which the right one follows
 * @param firstSum the index of the layer's first sum; {@link #index} orders the weights from there
 */
public record SingleOuterSum(
        LayerShape shape, int stages, int weightsPort, int firstStagePort, int factorRow, int sumsPort, int firstSum)
        implements Statement {
    /** Whether the left factor is the wider one. */
    public boolean isTall() {
        return shape.outputs() > shape.inputs();
    }

    /** Where a weight is summed: in lines along the wider factor, with the biases last, as the input after the last. */
    public int index(int output, int input) {
        if (isTall() || input == shape.inputs()) {
            return firstSum + input * shape.outputs() + output;
        }
        return firstSum + output * shape.inputs() + input;
    }
}
