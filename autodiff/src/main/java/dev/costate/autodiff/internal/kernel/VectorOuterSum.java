package dev.costate.autodiff.internal.kernel;

import static dev.costate.autodiff.internal.kernel.LayerGradients.SLOTS;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** One term of {@link LayerGradients} on SIMD code. Padding rows hold leftovers, whose sums are never read. */
final class VectorOuterSum extends Routine {
    private static final VectorSpecies<Double> SPECIES = Species.DOUBLES;
    private static final int WIDTH = Species.WIDTH;
    private static final int LANES = Lanes.BLOCK.count();

    private final LayerGradients.Term term;
    private final int stages;
    private final int offset;

    VectorOuterSum(LayerGradients.Term term, int stages, int offset) {
        this.term = term;
        this.stages = stages;
        this.offset = offset;
    }

    @Override
    void run(double[][] ports, int active) {
        double[] panel = ports[ports.length - 1];
        double[] weights = ports[LayerGradients.WEIGHTS_PORT];
        int length = stages * LANES;
        int firstInput = Lanes.ORIGIN + term.paddedOutputs() * length;
        for (int stage = 0; stage < stages; stage++) {
            for (int lane = 0; lane < LANES; lane += WIDTH) {
                gather(
                        ports[LayerGradients.FIRST_STAGE_PORT + stage],
                        lane,
                        weights,
                        panel,
                        stage * LANES + lane,
                        firstInput);
            }
        }
        int columns = term.paddedInputs();
        for (int o = 0; o < term.paddedOutputs(); o += LayerGradients.TILE_OUTPUTS) {
            for (int i = 0; i < columns; i += LayerGradients.TILE_INPUTS) {
                for (int slot = 0; slot < SLOTS; slot += WIDTH) {
                    addTile(
                            panel,
                            Lanes.ORIGIN + o * length + slot,
                            firstInput + i * length + slot,
                            length,
                            ports[LayerGradients.SUMS_PORT],
                            offset + (o * columns + i) * SLOTS + slot,
                            columns * SLOTS);
                }
            }
        }
    }

    private void gather(double[] factors, int lane, double[] weights, double[] panel, int column, int firstInput) {
        DoubleVector weight = DoubleVector.fromArray(SPECIES, weights, Lanes.ORIGIN + column);
        DoubleVector zero = DoubleVector.broadcast(SPECIES, 0.0);
        int length = stages * LANES;
        int from = Lanes.BLOCK.at(term.row(), lane);
        int to = Lanes.ORIGIN + column;
        for (int end = from + term.shape().outputs() * LANES; from < end; from += LANES, to += length) {
            DoubleVector.fromArray(SPECIES, factors, from)
                    .mul(weight)
                    .blend(zero, weight.eq(zero))
                    .intoArray(panel, to);
        }
        to = firstInput + column;
        for (int end = from + term.shape().inputs() * LANES; from < end; from += LANES, to += length) {
            DoubleVector.fromArray(SPECIES, factors, from)
                    .blend(zero, weight.eq(zero))
                    .intoArray(panel, to);
        }
        DoubleVector.broadcast(SPECIES, 1.0).intoArray(panel, to);
    }

    /** Four outputs by two inputs: eight sums in registers, which is as many as AVX2 can hold beside the factors. */
    private static void addTile(double[] panel, int left, int right, int length, double[] sums, int at, int rowStep) {
        DoubleVector s00 = DoubleVector.fromArray(SPECIES, sums, at);
        DoubleVector s01 = DoubleVector.fromArray(SPECIES, sums, at + SLOTS);
        DoubleVector s10 = DoubleVector.fromArray(SPECIES, sums, at + rowStep);
        DoubleVector s11 = DoubleVector.fromArray(SPECIES, sums, at + rowStep + SLOTS);
        DoubleVector s20 = DoubleVector.fromArray(SPECIES, sums, at + 2 * rowStep);
        DoubleVector s21 = DoubleVector.fromArray(SPECIES, sums, at + 2 * rowStep + SLOTS);
        DoubleVector s30 = DoubleVector.fromArray(SPECIES, sums, at + 3 * rowStep);
        DoubleVector s31 = DoubleVector.fromArray(SPECIES, sums, at + 3 * rowStep + SLOTS);
        for (int k = 0; k < length; k += SLOTS) {
            DoubleVector x0 = DoubleVector.fromArray(SPECIES, panel, right + k);
            DoubleVector x1 = DoubleVector.fromArray(SPECIES, panel, right + length + k);
            DoubleVector d = DoubleVector.fromArray(SPECIES, panel, left + k);
            s00 = d.fma(x0, s00);
            s01 = d.fma(x1, s01);
            d = DoubleVector.fromArray(SPECIES, panel, left + length + k);
            s10 = d.fma(x0, s10);
            s11 = d.fma(x1, s11);
            d = DoubleVector.fromArray(SPECIES, panel, left + 2 * length + k);
            s20 = d.fma(x0, s20);
            s21 = d.fma(x1, s21);
            d = DoubleVector.fromArray(SPECIES, panel, left + 3 * length + k);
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
