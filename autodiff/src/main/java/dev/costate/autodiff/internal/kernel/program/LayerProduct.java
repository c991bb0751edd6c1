package dev.costate.autodiff.internal.kernel.program;

import dev.costate.autodiff.internal.LayerShape;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.lower.NarrowLayers;

/**
 * A layer's matrix, or its transpose, times a vector. Each result starts from its bias, or from a negative zero, and adds its
 * terms in order with fused multiply-adds, unless the product {@linkplain #hasLongSums has long sums}.
 *
 * @param resultStep how many weights lie between the first terms of neighbouring results
 * @param termStep how many weights lie between neighbouring terms of one result
 */
public record LayerProduct(
        Address weights,
        Address input,
        Address output,
        int results,
        int terms,
        int resultStep,
        int termStep,
        boolean biased)
        implements Statement {
    /** How many partial sums a result has in a product with long sums. */
    public static final int PARTIAL_SUMS = 8;

    /** With fewer results than this, the processor has too few independent sums to keep busy. */
    private static final int LEAST_RESULTS_IN_FLIGHT = 4;

    static LayerProduct of(Value value, Lanes lanes) {
        LayerShape shape = value.node.shape();
        boolean resultsTogether = value.op == Op.TRANSPOSED || value.operands[0].op == Op.BY_INPUT;
        return new LayerProduct(
                Address.of(value.operands[0], lanes),
                Address.of(value.operands[1], lanes),
                Address.of(value, lanes),
                value.width,
                value.operands[1].width,
                resultsTogether ? 1 : shape.inputs(),
                resultsTogether ? value.width : 1,
                shape.biased());
    }

    /**
     * Whether there are so few results, and so many terms, that one sum for each result would wait on each addition. Whole
     * groups of terms then go to {@link #PARTIAL_SUMS} sums that start from zero and are added as a balanced tree. The bias
     * and the remaining terms make one more sum, which is added last.
     */
    public boolean hasLongSums() {
        return results < LEAST_RESULTS_IN_FLIGHT && terms > NarrowLayers.MOST_TERMS;
    }

    /** The element of the weights' array that holds the first result's bias. */
    public int firstBias() {
        return results * terms;
    }
}
