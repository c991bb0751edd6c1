package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.internal.LayerShape;
import dev.costate.autodiff.internal.Op;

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
        boolean transposed = value.op == Op.TRANSPOSED;
        return new Product(
                Address.of(value.operands[0], lanes),
                Address.of(value.operands[1], lanes),
                Address.of(value, lanes),
                value.width,
                value.operands[1].width,
                transposed ? 1 : shape.inputs(),
                transposed ? shape.inputs() : 1,
                shape.biased());
    }

    /** Whether it is a {@link FewResultsProduct} instead, which adds in another order. */
    boolean hasFewResults() {
        return results < 4;
    }

    /** Results are computed four at a time. Past the end, the last one is computed again. */
    int clamp(int result) {
        return Math.min(result, results - 1);
    }

    double bias(double[] array, int result, int lane) {
        return biased ? array[weights.at(results * terms + result, lane)] : 0;
    }
}
