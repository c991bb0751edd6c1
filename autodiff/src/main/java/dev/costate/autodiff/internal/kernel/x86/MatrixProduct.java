package dev.costate.autodiff.internal.kernel.x86;

import dev.costate.autodiff.internal.kernel.program.Address;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.LayerProduct;
import dev.costate.autodiff.internal.kernel.program.Panel;
import dev.costate.autodiff.internal.kernel.program.RankUpdate;
import org.jspecify.annotations.Nullable;

/**
 * Sums of the form start(r, c) + the sum over k of left(r, k) right(k, c), fused in the order of k. A vector holds neighbouring
 * columns. The terms come in equal groups, so that they can be the lanes of several stages.
 *
 * @param start what the sums start from, or null for a negative zero
 * @param columnsAreLanes whether columns of idle lanes may be left out
 */
record MatrixProduct(
        int rows,
        int columns,
        int groups,
        int termsInGroup,
        Strided left,
        Strided right,
        @Nullable Strided start,
        Strided result,
        boolean columnsAreLanes) {
    /** Where an operand lies: the index of its first element, and how far each step moves on. A column step is 0 or 1. */
    record Strided(int port, int offset, int rowStep, int columnStep, int groupStep, int termStep) {
        /** The same operand from a later term on. */
        Strided fromTerm(int term) {
            return new Strided(port, offset + term * termStep, rowStep, columnStep, groupStep, termStep);
        }
    }

    /** In a block the rows are the layer's results and the columns are lanes. */
    static MatrixProduct of(LayerProduct product, Lanes lanes) {
        Address weights = product.weights();
        Address input = product.input();
        Address output = product.output();
        int firstBias = weights.at(product.firstBias(), 0);
        int termStep = product.termStep() * weights.stride();
        if (lanes == Lanes.ONE && product.resultStep() * weights.stride() == 1) {
            // A single run has no lanes, so its results are the columns, provided that their weights lie together.
            return new MatrixProduct(
                    1,
                    product.results(),
                    1,
                    product.terms(),
                    new Strided(input.port(), input.offset(), 0, 0, 0, input.stride()),
                    new Strided(weights.port(), weights.offset(), 0, 1, 0, termStep),
                    product.biased() ? new Strided(weights.port(), firstBias, 0, 1, 0, 0) : null,
                    new Strided(output.port(), output.offset(), 0, 1, 0, 0),
                    false);
        }
        int laneStep = weights.laneStride();
        return new MatrixProduct(
                product.results(),
                lanes.count(),
                1,
                product.terms(),
                new Strided(
                        weights.port(),
                        weights.offset(),
                        product.resultStep() * weights.stride(),
                        laneStep,
                        0,
                        termStep),
                new Strided(input.port(), input.offset(), 0, 1, 0, input.stride()),
                product.biased() ? new Strided(weights.port(), firstBias, weights.stride(), laneStep, 0, 0) : null,
                new Strided(output.port(), output.offset(), output.stride(), 1, 0, 0),
                lanes == Lanes.BLOCK);
    }

    static MatrixProduct of(RankUpdate update, Lanes lanes) {
        Panel panel = update.panel();
        var sums = new Strided(update.sumsPort(), update.firstSum(), update.pitch(), 1, 0, 0);
        return new MatrixProduct(
                update.rows(),
                update.columns(),
                panel.stages(),
                lanes.count(),
                new Strided(panel.port(), update.firstRowFactor(), lanes.count(), 0, panel.stageStep(), 1),
                new Strided(
                        panel.port(),
                        update.firstColumnFactor(),
                        0,
                        1,
                        lanes.count() * update.termStep(),
                        update.termStep()),
                sums,
                sums,
                false);
    }

    /** Some terms of a product that has one group. From any but the first on, they add to the result that the earlier ones left. */
    MatrixProduct terms(int first, int count) {
        return new MatrixProduct(
                rows,
                columns,
                1,
                count,
                left.fromTerm(first),
                right.fromTerm(first),
                first == 0 ? start : result,
                result,
                columnsAreLanes);
    }
}
