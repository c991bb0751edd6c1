package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.LayerShape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Sums the gradients of dense layers over the stages of a step and over lanes, as matrix products.
 *
 * <p>A layer's gradient is the outer product of two arrays, its factors. Each weight has {@link #SLOTS} partial sums, and
 * lane l adds into slot l mod 8 whatever the processor's vector width, so every path adds in the same order.
 */
public final class LayerGradients {
    static final int SLOTS = 8;
    static final int TILE = 4;
    /** A single run gains nothing from SIMD code on a smaller layer. */
    private static final int LEAST_WEIGHTS_IN_VECTORS = 64;

    static final int SUMS_PORT = 0;
    static final int WEIGHTS_PORT = 1;
    static final int FIRST_STAGE_PORT = 2;

    /**
     * One outer product.
     *
     * @param row where its factors start in each stage's array: first the left one, then the right one
     * @param target where the layer starts in the gradient
     */
    public record Term(LayerShape shape, int row, int target) {
        int paddedOutputs() {
            return padded(shape.outputs());
        }

        /** The bias counts as one more input, which is always 1. */
        int paddedInputs() {
            return padded(shape.inputs() + 1);
        }

        boolean isTall() {
            return shape.outputs() > shape.inputs();
        }

        /** Where a single run sums a weight: in lines along the wider factor, with the biases last. */
        int singleIndex(int output, int input) {
            return isTall() || input == shape.inputs()
                    ? input * shape.outputs() + output
                    : output * shape.inputs() + input;
        }

        private static int padded(int count) {
            return (count + TILE - 1) / TILE * TILE;
        }
    }

    private final List<Term> terms;
    private final int slots;
    private final int[] offsets;
    private final Kernel kernel;

    public LayerGradients(Lanes lanes, KernelMode mode, List<Term> terms, int stages) {
        this.terms = List.copyOf(terms);
        slots = Math.min(SLOTS, lanes.count());
        offsets = new int[terms.size() + 1];
        offsets[0] = Lanes.ORIGIN;
        Routine[] scalar = new Routine[terms.size()];
        int panelRows = 0;
        for (int i = 0; i < scalar.length; i++) {
            Term term = terms.get(i);
            scalar[i] = lanes == Lanes.ONE
                    ? new SingleOuterSum(term, stages, offsets[i])
                    : new ScalarOuterSum(term, stages, offsets[i]);
            offsets[i + 1] = offsets[i] + term.paddedOutputs() * term.paddedInputs() * slots;
            panelRows = Math.max(panelRows, (term.paddedOutputs() + term.paddedInputs()) * stages);
        }
        kernel = new Kernel(
                lanes,
                lanes == Lanes.BLOCK
                        || terms.stream().anyMatch(term -> term.shape().size() >= LEAST_WEIGHTS_IN_VECTORS),
                mode,
                FIRST_STAGE_PORT + stages,
                lanes.at(panelRows, 0),
                new Routine[0],
                scalar,
                unused -> {
                    Routine[] vector = new Routine[scalar.length];
                    Arrays.setAll(
                            vector,
                            i -> lanes == Lanes.ONE
                                    ? new VectorSingleOuterSum(this.terms.get(i), stages, offsets[i])
                                    : new VectorOuterSum(this.terms.get(i), stages, offsets[i]));
                    return vector;
                });
    }

    public double[] allocateSums() {
        return new double[offsets[terms.size()]];
    }

    /**
     * A call that adds, for every stage and lane, weight times outer product to the sums. A lane whose weight is zero
     * adds nothing, even if its factors are NaN.
     *
     * @param weights one row for each stage
     */
    public Call bind(double[] sums, double[] weights, List<double[]> stageFactors) {
        List<double[]> ports = new ArrayList<>(List.of(sums, weights));
        ports.addAll(stageFactors);
        return kernel.bind(ports.toArray(new double[0][]));
    }

    /** Adds the sums into a gradient. */
    public void addTo(double[] gradient, double[] sums) {
        for (int t = 0; t < terms.size(); t++) {
            Term term = terms.get(t);
            LayerShape shape = term.shape();
            for (int o = 0; o < shape.outputs(); o++) {

                for (int i = 0; i < shape.inputs(); i++) {
                    gradient[term.target() + o * shape.inputs() + i] += total(sums, t, o, i);
                }
                if (shape.biased()) {
                    gradient[term.target() + shape.outputs() * shape.inputs() + o] += total(sums, t, o, shape.inputs());
                }
            }
        }
    }

    private double total(double[] sums, int t, int output, int input) {
        if (slots == 1) {
            return sums[offsets[t] + terms.get(t).singleIndex(output, input)];
        }
        int at = offsets[t] + (output * terms.get(t).paddedInputs() + input) * slots;
        double total = 0;
        for (int slot = 0; slot < slots; slot++) {
            total += sums[at + slot];
        }
        return total;
    }
}
