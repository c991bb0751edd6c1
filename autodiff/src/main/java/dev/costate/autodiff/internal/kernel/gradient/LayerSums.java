package dev.costate.autodiff.internal.kernel.gradient;

import dev.costate.autodiff.internal.LayerShape;
import dev.costate.autodiff.internal.kernel.program.Statement;
import java.util.List;

/** How one layer's outer products are summed, and where the sums lie. */
sealed interface LayerSums permits SlottedSums, StripSums {
    /** The statements that add the outer products of a panel. */
    List<Statement> statements();

    /** How many elements the sums take. */
    int length();

    /** Adds the sums to a gradient in which the layer starts at {@code target}. */
    void addTo(double[] gradient, int target, double[] sums);

    /** Where a weight lies in its layer. The bias counts as the input after the last. */
    static int place(LayerShape shape, int output, int input) {
        return input < shape.inputs() ? output * shape.inputs() + input : shape.outputs() * shape.inputs() + output;
    }

    /** The inputs that have a weight, with the bias if it counts. */
    static int weightedInputs(LayerShape shape) {
        return shape.biased() ? shape.inputs() + 1 : shape.inputs();
    }
}
