package dev.costate.autodiff.internal.kernel;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * One term of {@link LayerGradients} on SIMD code. It packs the factors four rows at a time, slot by slot, so that a tile
 * reads two runs of memory. Padding rows repeat the last one, and their sums are never read.
 */
final class VectorOuterSum extends Routine {
    private static final VectorSpecies<Double> SPECIES = Species.DOUBLES;
    private static final int WIDTH = Species.WIDTH;
    private static final int LANES = Lanes.BLOCK.count();
    private static final int SLOTS = LayerGradients.SLOTS;
    private static final int TILE = LayerGradients.TILE;
    /** What a tile reads of one factor for one set of slots. */
    private static final int PIECE = TILE * SLOTS;

    /** It changes no index, but knowing their range HotSpot folds offsets into addresses. */
    private static final int INDEX_MASK = (1 << 30) - 1;

    private final LayerGradients.Term term;
    private final int stages;
    private final int offset;
    /** The length of four packed rows. */
    private final int length;

    VectorOuterSum(LayerGradients.Term term, int stages, int offset) {
        this.term = term;
        this.stages = stages;
        this.offset = offset;
        length = TILE * stages * LANES;
    }

    @Override
    void run(double[][] ports, int active) {
        double[] panel = ports[ports.length - 1];
        double[] sums = ports[LayerGradients.SUMS_PORT];
        int firstInput = Lanes.ORIGIN + term.paddedOutputs() / TILE * length;
        int columns = term.paddedInputs();
        int used = 0;
        for (int stage = 0; stage < stages; stage++) {
            for (int half = 0; half < LANES; half += SLOTS) {
                if ((active >> half & Lanes.first(SLOTS)) != 0) {
                    for (int slot = 0; slot < SLOTS; slot += WIDTH) {
                        pack(ports, stage, half + slot, used + slot, firstInput);
                    }
                    used += PIECE;
                }
            }
        }
        for (int o = 0; o < term.paddedOutputs(); o += TILE) {
            int left = Lanes.ORIGIN + o / TILE * length;
            for (int i = 0; i < columns; i += TILE) {
                int right = firstInput + i / TILE * length;
                int at = offset + (o * columns + i) * SLOTS;
                if (WIDTH == SLOTS) {
                    addFourByFour(panel, left, right, used, sums, at, columns * SLOTS);
                } else {
                    for (int slot = 0; slot < SLOTS; slot += WIDTH) {
                        addFourByTwo(panel, left + slot, right + slot, used, sums, at + slot, columns * SLOTS);
                        addFourByTwo(
                                panel,
                                left + slot,
                                right + 2 * SLOTS + slot,
                                used,
                                sums,
                                at + 2 * SLOTS + slot,
                                columns * SLOTS);
                    }
                }
            }
        }
    }

    private void pack(double[][] ports, int stage, int lane, int place, int firstInput) {
        double[] panel = ports[ports.length - 1];
        double[] factors = ports[LayerGradients.FIRST_STAGE_PORT + stage];
        double[] weights = ports[LayerGradients.WEIGHTS_PORT];
        int weightAt = Lanes.BLOCK.at(stage, lane);
        int outputs = term.shape().outputs();
        int inputs = term.shape().inputs();
        packRows(
                factors,
                Lanes.BLOCK.at(term.row(), lane),
                outputs,
                weights,
                weightAt,
                true,
                panel,
                Lanes.ORIGIN + place);
        packRows(
                factors,
                Lanes.BLOCK.at(term.row() + outputs, lane),
                inputs,
                weights,
                weightAt,
                false,
                panel,
                firstInput + place);
        DoubleVector.broadcast(SPECIES, 1.0)
                .intoArray(panel, firstInput + place + inputs / TILE * length + inputs % TILE * SLOTS);
    }

    private void packRows(
            double[] factors,
            int first,
            int rows,
            double[] weights,
            int weightAt,
            boolean weighs,
            double[] panel,
            int start) {
        DoubleVector zero = DoubleVector.broadcast(SPECIES, 0.0);
        DoubleVector weight = DoubleVector.fromArray(SPECIES, weights, weightAt);
        var idle = weight.eq(zero);
        double unit = weighs ? 0 : 1;
        DoubleVector scale = weight.mul(1 - unit).add(unit);
        int last = first + (rows - 1) * LANES;
        int to = start;
        // The mask hides a counted loop from HotSpot, whose unrolling costs more than it gains on so few turns.
        for (int from = first; from <= last; from = (from + TILE * LANES) & Integer.MAX_VALUE, to += length) {
            DoubleVector.fromArray(SPECIES, factors, from)
                    .mul(scale)
                    .blend(zero, idle)
                    .intoArray(panel, to);
            DoubleVector.fromArray(SPECIES, factors, Math.min(from + LANES, last))
                    .mul(scale)
                    .blend(zero, idle)
                    .intoArray(panel, to + SLOTS);
            DoubleVector.fromArray(SPECIES, factors, Math.min(from + 2 * LANES, last))
                    .mul(scale)
                    .blend(zero, idle)
                    .intoArray(panel, to + 2 * SLOTS);
            DoubleVector.fromArray(SPECIES, factors, Math.min(from + 3 * LANES, last))
                    .mul(scale)
                    .blend(zero, idle)
                    .intoArray(panel, to + 3 * SLOTS);
        }
    }

    /** Sixteen sums in registers, for the 32 of AVX-512. */
    private static void addFourByFour(
            double[] panel, int left, int right, int length, double[] sums, int at, int rowStep) {
        DoubleVector s00 = DoubleVector.fromArray(SPECIES, sums, at);
        DoubleVector s01 = DoubleVector.fromArray(SPECIES, sums, at + SLOTS);
        DoubleVector s02 = DoubleVector.fromArray(SPECIES, sums, at + 2 * SLOTS);
        DoubleVector s03 = DoubleVector.fromArray(SPECIES, sums, at + 3 * SLOTS);
        DoubleVector s10 = DoubleVector.fromArray(SPECIES, sums, at + rowStep);
        DoubleVector s11 = DoubleVector.fromArray(SPECIES, sums, at + rowStep + SLOTS);
        DoubleVector s12 = DoubleVector.fromArray(SPECIES, sums, at + rowStep + 2 * SLOTS);
        DoubleVector s13 = DoubleVector.fromArray(SPECIES, sums, at + rowStep + 3 * SLOTS);
        DoubleVector s20 = DoubleVector.fromArray(SPECIES, sums, at + 2 * rowStep);
        DoubleVector s21 = DoubleVector.fromArray(SPECIES, sums, at + 2 * rowStep + SLOTS);
        DoubleVector s22 = DoubleVector.fromArray(SPECIES, sums, at + 2 * rowStep + 2 * SLOTS);
        DoubleVector s23 = DoubleVector.fromArray(SPECIES, sums, at + 2 * rowStep + 3 * SLOTS);
        DoubleVector s30 = DoubleVector.fromArray(SPECIES, sums, at + 3 * rowStep);
        DoubleVector s31 = DoubleVector.fromArray(SPECIES, sums, at + 3 * rowStep + SLOTS);
        DoubleVector s32 = DoubleVector.fromArray(SPECIES, sums, at + 3 * rowStep + 2 * SLOTS);
        DoubleVector s33 = DoubleVector.fromArray(SPECIES, sums, at + 3 * rowStep + 3 * SLOTS);
        for (int k = 0; k < length; k += PIECE) {
            int l = (left + k) & INDEX_MASK;
            int r = (right + k) & INDEX_MASK;
            DoubleVector x0 = DoubleVector.fromArray(SPECIES, panel, r);
            DoubleVector x1 = DoubleVector.fromArray(SPECIES, panel, r + SLOTS);
            DoubleVector x2 = DoubleVector.fromArray(SPECIES, panel, r + 2 * SLOTS);
            DoubleVector x3 = DoubleVector.fromArray(SPECIES, panel, r + 3 * SLOTS);
            DoubleVector d = DoubleVector.fromArray(SPECIES, panel, l);
            s00 = d.fma(x0, s00);
            s01 = d.fma(x1, s01);
            s02 = d.fma(x2, s02);
            s03 = d.fma(x3, s03);
            d = DoubleVector.fromArray(SPECIES, panel, l + SLOTS);
            s10 = d.fma(x0, s10);
            s11 = d.fma(x1, s11);
            s12 = d.fma(x2, s12);
            s13 = d.fma(x3, s13);
            d = DoubleVector.fromArray(SPECIES, panel, l + 2 * SLOTS);
            s20 = d.fma(x0, s20);
            s21 = d.fma(x1, s21);
            s22 = d.fma(x2, s22);
            s23 = d.fma(x3, s23);
            d = DoubleVector.fromArray(SPECIES, panel, l + 3 * SLOTS);
            s30 = d.fma(x0, s30);
            s31 = d.fma(x1, s31);
            s32 = d.fma(x2, s32);
            s33 = d.fma(x3, s33);
        }
        s00.intoArray(sums, at);
        s01.intoArray(sums, at + SLOTS);
        s02.intoArray(sums, at + 2 * SLOTS);
        s03.intoArray(sums, at + 3 * SLOTS);
        s10.intoArray(sums, at + rowStep);
        s11.intoArray(sums, at + rowStep + SLOTS);
        s12.intoArray(sums, at + rowStep + 2 * SLOTS);
        s13.intoArray(sums, at + rowStep + 3 * SLOTS);
        s20.intoArray(sums, at + 2 * rowStep);
        s21.intoArray(sums, at + 2 * rowStep + SLOTS);
        s22.intoArray(sums, at + 2 * rowStep + 2 * SLOTS);
        s23.intoArray(sums, at + 2 * rowStep + 3 * SLOTS);
        s30.intoArray(sums, at + 3 * rowStep);
        s31.intoArray(sums, at + 3 * rowStep + SLOTS);
        s32.intoArray(sums, at + 3 * rowStep + 2 * SLOTS);
        s33.intoArray(sums, at + 3 * rowStep + 3 * SLOTS);
    }

    /** Eight sums, which is as many as AVX2 can hold beside the factors. */
    private static void addFourByTwo(
            double[] panel, int left, int right, int length, double[] sums, int at, int rowStep) {
        DoubleVector s00 = DoubleVector.fromArray(SPECIES, sums, at);
        DoubleVector s01 = DoubleVector.fromArray(SPECIES, sums, at + SLOTS);
        DoubleVector s10 = DoubleVector.fromArray(SPECIES, sums, at + rowStep);
        DoubleVector s11 = DoubleVector.fromArray(SPECIES, sums, at + rowStep + SLOTS);
        DoubleVector s20 = DoubleVector.fromArray(SPECIES, sums, at + 2 * rowStep);
        DoubleVector s21 = DoubleVector.fromArray(SPECIES, sums, at + 2 * rowStep + SLOTS);
        DoubleVector s30 = DoubleVector.fromArray(SPECIES, sums, at + 3 * rowStep);
        DoubleVector s31 = DoubleVector.fromArray(SPECIES, sums, at + 3 * rowStep + SLOTS);
        for (int k = 0; k < length; k += PIECE) {
            int l = (left + k) & INDEX_MASK;
            int r = (right + k) & INDEX_MASK;
            DoubleVector x0 = DoubleVector.fromArray(SPECIES, panel, r);
            DoubleVector x1 = DoubleVector.fromArray(SPECIES, panel, r + SLOTS);
            DoubleVector d = DoubleVector.fromArray(SPECIES, panel, l);
            s00 = d.fma(x0, s00);
            s01 = d.fma(x1, s01);
            d = DoubleVector.fromArray(SPECIES, panel, l + SLOTS);
            s10 = d.fma(x0, s10);
            s11 = d.fma(x1, s11);
            d = DoubleVector.fromArray(SPECIES, panel, l + 2 * SLOTS);
            s20 = d.fma(x0, s20);
            s21 = d.fma(x1, s21);
            d = DoubleVector.fromArray(SPECIES, panel, l + 3 * SLOTS);
            s30 = d.fma(x0, s30);
            s31 = d.fma(x1, s31);
        }
        s00.intoArray(sums, at);
        s01.intoArray(sums, at + SLOTS);
        s10.intoArray(sums, at + rowStep);
        s11.intoArray(sums, at + rowStep + SLOTS);
        s20.intoArray(sums, at + 2 * rowStep);
        s21.intoArray(sums, at + 2 * rowStep + SLOTS);
        s30.intoArray(sums, at + 3 * rowStep);
        s31.intoArray(sums, at + 3 * rowStep + SLOTS);
    }
}
