package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.internal.LayerShape;
import dev.costate.autodiff.internal.Op;
import dev.costate.autodiff.internal.lower.NarrowLayers;

/**
 * A layer's matrix, or its transpose, times a vector. Each result starts from its bias and adds its terms in order with
 * fused multiply-adds, on both the scalar and the SIMD path.
 *
 * @param rowStep how many weights lie between the first terms of neighbouring results
 * @param termStep how many lie between neighbouring terms of one result
 */
record Product(
        Address weights,
        Address input,
        Address output,
        int results,
        int terms,
        int rowStep,
        int termStep,
        boolean biased) {

    static Product of(Value value, Lanes lanes) {
        LayerShape shape = value.node.shape();
        boolean resultsTogether = value.op == Op.TRANSPOSED || value.operands[0].op == Op.BY_INPUT;
        return new Product(
                Address.of(value.operands[0], lanes),
                Address.of(value.operands[1], lanes),
                Address.of(value, lanes),
                value.width,
                value.operands[1].width,
                resultsTogether ? 1 : shape.inputs(),
                resultsTogether ? value.width : 1,
                shape.biased());
    }

    /** Whether it adds in the order of {@link LongSumWriter} instead. */
    boolean hasLongSums() {
        return results < 4 && terms > NarrowLayers.MOST_TERMS;
    }

    /** Whether a single run can take neighbouring results as one vector. */
    boolean fillsVectorsWithResults() {
        return rowStep == 1 && results >= Segment.LEAST_ROWS_IN_VECTORS;
    }

    int firstBias() {
        return results * terms;
    }

    Routine compile(Lanes lanes, Instructions instructions) {
        return (hasLongSums()
                        ? new LongSumWriter(this, lanes, instructions)
                        : new TileWriter(this, lanes, instructions))
                .load();
    }
}
