package dev.costate.autodiff.internal.kernel;

/** One term of {@link LayerGradients} on scalar code. It first gathers each factor's stages and lanes into one panel row. */
final class ScalarOuterSum extends Routine {

    private final LayerGradients.Term term;
    private final Lanes lanes = Lanes.BLOCK;
    private final int stages;
    private final int offset;

    ScalarOuterSum(LayerGradients.Term term, int stages, int offset) {
        this.term = term;

        this.stages = stages;
        this.offset = offset;
    }

    @Override
    void run(double[][] ports, int active) {
        double[] panel = ports[ports.length - 1];
        int outputs = term.shape().outputs();
        int columns = term.shape().inputs() + 1;
        gather(ports, panel, outputs, outputs + columns - 1);
        int length = stages * lanes.count();
        for (int o = 0; o < outputs; o++) {
            for (int i = 0; i < columns; i++) {
                int left = o * length;
                int right = (outputs + i) * length;
                int sum = o * term.paddedInputs() + i;

                addToFourSlots(
                        panel,
                        left,
                        right,
                        length,
                        ports[LayerGradients.SUMS_PORT],
                        offset + sum * LayerGradients.SLOTS);
                addToFourSlots(
                        panel,
                        left + 4,
                        right + 4,
                        length,
                        ports[LayerGradients.SUMS_PORT],
                        offset + sum * LayerGradients.SLOTS + 4);
            }
        }
    }

    private void gather(double[][] ports, double[] panel, int outputs, int biasRow) {
        int count = lanes.count();
        for (int stage = 0; stage < stages; stage++) {
            double[] factors = ports[LayerGradients.FIRST_STAGE_PORT + stage];
            for (int lane = 0; lane < count; lane++) {
                double weight = ports[LayerGradients.WEIGHTS_PORT][lanes.at(stage, lane)];
                for (int row = 0; row <= biasRow; row++) {
                    double factor = row == biasRow ? 1 : factors[lanes.at(term.row() + row, lane)];
                    panel[(row * stages + stage) * count + lane] =
                            weight == 0 ? 0 : row < outputs ? factor * weight : factor;
                }
            }
        }
    }

    private static void addToFourSlots(double[] panel, int left, int right, int length, double[] sums, int at) {
        double s0 = sums[at];
        double s1 = sums[at + 1];
        double s2 = sums[at + 2];
        double s3 = sums[at + 3];
        for (int k = 0; k < length; k += LayerGradients.SLOTS) {
            s0 = Math.fma(panel[left + k], panel[right + k], s0);
            s1 = Math.fma(panel[left + k + 1], panel[right + k + 1], s1);
            s2 = Math.fma(panel[left + k + 2], panel[right + k + 2], s2);
            s3 = Math.fma(panel[left + k + 3], panel[right + k + 3], s3);
        }
        sums[at] = s0;
        sums[at + 1] = s1;
        sums[at + 2] = s2;
        sums[at + 3] = s3;
    }
}
