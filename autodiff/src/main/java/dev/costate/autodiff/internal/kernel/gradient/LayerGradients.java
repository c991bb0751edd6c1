package dev.costate.autodiff.internal.kernel.gradient;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.LayerShape;
import dev.costate.autodiff.internal.kernel.program.Lanes;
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

    /** An array of sums that are all zero, in a layout that only this object knows. */
    public abstract double[] allocateSums();

    /**
     * Binds the arrays that an accumulation reads and writes.
     *
     * @param weights one row for each stage
     * @param stageFactors for each stage, the array of all the terms' factors
     */
    public abstract Accumulation bind(double[] sums, double[] weights, List<double[]> stageFactors);

    /** The sum for one weight of a term. The bias counts as the input after the last. */
    abstract double total(double[] sums, int term, int output, int input);

    /** Adds the sums into a gradient. */
    public void addTo(double[] gradient, double[] sums) {
        for (int term = 0; term < terms.size(); term++) {
            LayerShape shape = terms.get(term).shape();
            int firstWeight = terms.get(term).target();
            int firstBias = firstWeight + shape.outputs() * shape.inputs();
            for (int output = 0; output < shape.outputs(); output++) {
                for (int input = 0; input < shape.inputs(); input++) {
                    gradient[firstWeight + output * shape.inputs() + input] += total(sums, term, output, input);
                }
                if (shape.biased()) {
                    gradient[firstBias + output] += total(sums, term, output, shape.inputs());
                }
            }
        }
    }
}
