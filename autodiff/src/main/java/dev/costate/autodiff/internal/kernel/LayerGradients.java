package dev.costate.autodiff.internal.kernel;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.LayerShape;
import java.util.List;

/**
 * Sums the gradients of dense layers over the stages of a step and over lanes, as matrix products. A layer's gradient is the
 * outer product of two arrays, its factors.
 */
public abstract sealed class LayerGradients permits BlockGradients, SingleGradients {
    /**
     * One outer product. The terms' factors follow each other from row 0.
     *
     * @param row where its factors start in each stage's array: first the left one, then the right one
     * @param target where the layer starts in the gradient
     */
    public record Term(LayerShape shape, int row, int target) {}

    /** Adds, for every stage and lane, weight times outer product to the sums. It belongs to one thread. */
    public interface Accumulation {
        /** A lane whose weight is zero adds nothing, even if its factors are NaN. */
        void run();
    }

    final List<Term> terms;

    LayerGradients(List<Term> terms) {
        this.terms = List.copyOf(terms);
    }

    public static LayerGradients of(Lanes lanes, KernelMode mode, List<Term> terms, int stages) {
        return lanes == Lanes.ONE ? new SingleGradients(mode, terms, stages) : new BlockGradients(mode, terms, stages);
    }

    public abstract double[] allocateSums();

    /** The weights have one row for each stage. */
    public abstract Accumulation bind(double[] sums, double[] weights, List<double[]> stageFactors);

    /** The bias is the input after the last. */
    abstract double total(double[] sums, int term, int output, int input);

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
}
