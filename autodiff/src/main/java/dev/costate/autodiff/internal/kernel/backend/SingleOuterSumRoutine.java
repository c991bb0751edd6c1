package dev.costate.autodiff.internal.kernel.backend;

import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.autodiff.internal.kernel.program.SingleOuterSum;

/**
 * Computes a {@link SingleOuterSum}. Its inner loop runs along the wider factor and takes three stages at a time, which saves
 * two of three loads and stores of the sums.
 */
public class SingleOuterSumRoutine extends Routine {
    private final SingleOuterSum statement;
    private final int stages;

    // The indices at which the factors start in a stage's array, and their lengths.
    private final int left;
    private final int right;
    private final int outputs;
    private final int inputs;

    public SingleOuterSumRoutine(SingleOuterSum statement) {
        this.statement = statement;
        stages = statement.stages();
        outputs = statement.shape().outputs();
        inputs = statement.shape().inputs();
        left = Lanes.ONE.at(statement.factorRow(), 0);
        right = left + outputs;
    }

    @Override
    public void run(double[][] ports, int active) {
        double[] weights = ports[statement.weightsPort()];
        int first = nextWeightedStage(weights, 0);
        while (first < stages) {
            int second = nextWeightedStage(weights, first + 1);
            int third = nextWeightedStage(weights, second + 1);
            // Where the stages run out, the first one stands in, with a weight of zero.
            addStages(
                    factors(ports, first),
                    factors(ports, second < stages ? second : first),
                    factors(ports, third < stages ? third : first),
                    weight(weights, first),
                    weight(weights, second),
                    weight(weights, third),
                    ports[statement.sumsPort()]);
            first = nextWeightedStage(weights, third + 1);
        }
    }

    /** The first stage from this one on whose weight is not zero, or a number past the last stage. */
    private int nextWeightedStage(double[] weights, int from) {
        int stage = from;
        while (stage < stages && weight(weights, stage) == 0) {
            stage++;
        }
        return stage;
    }

    private double weight(double[] weights, int stage) {
        return stage < stages ? weights[Lanes.ORIGIN + stage] : 0;
    }

    private double[] factors(double[][] ports, int stage) {
        return ports[statement.firstStagePort() + stage];
    }

    /** Adds three stages, whose factors lie in a, b and c, and whose weights are wa, wb and wc. */
    private void addStages(double[] a, double[] b, double[] c, double wa, double wb, double wc, double[] sums) {
        if (statement.isTall()) {
            for (int input = 0; input < inputs; input++) {
                int at = right + input;
                addLine(a, b, c, left, outputs, wa * a[at], wb * b[at], wc * c[at], sums, statement.index(0, input));
            }
        } else {
            for (int output = 0; output < outputs; output++) {
                int at = left + output;
                addLine(a, b, c, right, inputs, wa * a[at], wb * b[at], wc * c[at], sums, statement.index(output, 0));
            }
        }
        int biases = statement.index(0, inputs);
        addLine(a, b, c, left, outputs, wa, wb, wc, sums, biases);
    }

    /** Adds fa a + fb b + fc c, over {@code count} elements from {@code from} on, to the sums from {@code first} on. */
    protected void addLine(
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
