package dev.costate.autodiff;

import dev.costate.autodiff.internal.ExprNode;
import dev.costate.autodiff.internal.Nodes;
import java.io.Serializable;
import java.util.List;

/**
 * A function with its own numerics, which enters a graph as one node with its own derivative rule.
 *
 * <p>It is called once for all the scenarios in flight, from several threads at once, and also at trial points that the
 * solver then rejects. It must give the same outputs for the same inputs.
 */
public interface Operation extends Serializable {
    /** The number of outputs. */
    int outputs();

    /** Fills {@code outputs[m]} from {@code inputs[m]} for each m below {@code count}. */
    void evaluate(double[][] inputs, double[][] outputs, int count);

    /**
     * The vector-Jacobian product, from which forward derivatives are derived too. Each argument is an array, or a
     * scalar where it would have one element, and the result is as wide as {@code input}.
     */
    Expr pullback(Expr input, Expr output, Expr cotangent);

    /** The outputs for these scalar inputs. */
    default Expr apply(Expr... inputs) {
        return Nodes.call(this, Nodes.pack(ExprNode.all(List.of(inputs))));
    }
}
