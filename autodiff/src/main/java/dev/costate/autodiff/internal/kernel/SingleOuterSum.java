package dev.costate.autodiff.internal.kernel;

/** One term of {@link LayerGradients} for a single run. Its inner loop runs along the wider factor, three stages at a time. */
final class SingleOuterSum extends Routine {
    private final int stages;
    private final int offset;
    private final int left;
    private final int right;
    private final int outputs;
    private final int inputs;
    private final int columns;

    SingleOuterSum(LayerGradients.Term term, int stages, int offset) {
        this.stages = stages;
        this.offset = offset;
        outputs = term.shape().outputs();
        inputs = term.shape().inputs();
        columns = term.paddedInputs();
        left = Lanes.ONE.at(term.row(), 0);
        right = left + outputs;
    }

    @Override
    void run(double[][] ports, int active) {
        double[] weights = ports[LayerGradients.WEIGHTS_PORT];
        for (int a = next(weights, 0); a < stages; ) {
            int b = next(weights, a + 1);
            int c = next(weights, b + 1);
            add(ports, a, b < stages ? b : a, c < stages ? c : a, weight(weights, a), weight(weights, b), weight(weights, c));
            a = next(weights, c + 1);
        }
    }

    /** The first stage from this one on that has any weight. */
    private int next(double[] weights, int from) {
        int stage = from;
        while (stage < stages && weight(weights, stage) == 0) {
            stage++;
        }
        return stage;
    }

    private double weight(double[] weights, int stage) {
        return stage < stages ? weights[Lanes.ORIGIN + stage] : 0;
    }

    private void add(double[][] ports, int first, int second, int third, double wa, double wb, double wc) {
        double[] sums = ports[LayerGradients.SUMS_PORT];
        double[] a = ports[LayerGradients.FIRST_STAGE_PORT + first];
        double[] b = ports[LayerGradients.FIRST_STAGE_PORT + second];
        double[] c = ports[LayerGradients.FIRST_STAGE_PORT + third];
        for (int o = 0; o < outputs && inputs >= outputs; o++) {
            addLine(a, b, c, right, inputs, wa * a[left + o], wb * b[left + o], wc * c[left + o], sums, offset + o * columns, 1);
        }
        for (int i = 0; i < inputs && inputs < outputs; i++) {
            addLine(a, b, c, left, outputs, wa * a[right + i], wb * b[right + i], wc * c[right + i], sums, offset + i, columns);
        }
        addLine(a, b, c, left, outputs, wa, wb, wc, sums, offset + inputs, columns);
    }

    private static void addLine(double[] a, double[] b, double[] c, int from, int count, double fa, double fb, double fc, double[] sums, int first, int stride) {
        for (int i = from, at = first; i < from + count; i++, at += stride) {
            sums[at] = Math.fma(fc, c[i], Math.fma(fb, b[i], Math.fma(fa, a[i], sums[at])));
        }
    }
}
