package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.internal.LayerShape;

/** One term of {@link LayerGradients} for a single run. Its inner loop runs along the wider factor, three stages at a time. */
class SingleOuterSum extends Routine {
    private final int stages;
    private final int offset;
    private final int left;
    private final int right;
    private final int outputs;
    private final int inputs;
    private final LayerShape shape;

    SingleOuterSum(LayerGradients.Term term, int stages, int offset) {
        this.stages = stages;
        this.offset = offset;
        outputs = term.shape().outputs();
        inputs = term.shape().inputs();
        shape = term.shape();
        left = Lanes.ONE.at(term.row(), 0);
        right = left + outputs;
    }

    /** Where a weight is summed: in lines along the wider factor, with the biases last. */
    static int index(LayerShape shape, int output, int input) {
        return isTall(shape) || input == shape.inputs()
                ? input * shape.outputs() + output
                : output * shape.inputs() + input;
    }

    private static boolean isTall(LayerShape shape) {
        return shape.outputs() > shape.inputs();
    }

    @Override
    void run(double[][] ports, int active) {
        double[] weights = ports[SingleGradients.WEIGHTS_PORT];
        for (int a = next(weights, 0); a < stages; ) {
            int b = next(weights, a + 1);
            int c = next(weights, b + 1);
            add(
                    ports,
                    a,
                    b < stages ? b : a,
                    c < stages ? c : a,
                    weight(weights, a),
                    weight(weights, b),
                    weight(weights, c));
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
        double[] sums = ports[SingleGradients.SUMS_PORT];
        double[] a = ports[SingleGradients.FIRST_STAGE_PORT + first];
        double[] b = ports[SingleGradients.FIRST_STAGE_PORT + second];
        double[] c = ports[SingleGradients.FIRST_STAGE_PORT + third];
        for (int o = 0; o < outputs && !isTall(shape); o++) {
            addLine(
                    a,
                    b,
                    c,
                    right,
                    inputs,
                    wa * a[left + o],
                    wb * b[left + o],
                    wc * c[left + o],
                    sums,
                    offset + index(shape, o, 0));
        }
        for (int i = 0; i < inputs && isTall(shape); i++) {
            addLine(
                    a,
                    b,
                    c,
                    left,
                    outputs,
                    wa * a[right + i],
                    wb * b[right + i],
                    wc * c[right + i],
                    sums,
                    offset + index(shape, 0, i));
        }
        addLine(a, b, c, left, outputs, wa, wb, wc, sums, offset + index(shape, 0, inputs));
    }

    void addLine(
            double[] a,
            double[] b,
            double[] c,
            int from,
            int count,
            double fa,
            double fb,
            double fc,
            double[] sums,
            int first) {
        for (int i = 0; i < count; i++) {
            sums[first + i] =
                    Math.fma(fc, c[from + i], Math.fma(fb, b[from + i], Math.fma(fa, a[from + i], sums[first + i])));
        }
    }
}
