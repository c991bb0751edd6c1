package dev.costate.physics.surrogate;

import static dev.costate.autodiff.Functions.array;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Operation;
import dev.costate.autodiff.Vec;
import dev.costate.ode.ModelException;
import java.util.stream.IntStream;

/** Fitted functions with their own numerics, and their first derivatives. They enter a graph as one node. */
interface Fits extends Operation {
    int VALUE = -1;

    int inputs();

    /** Writes the outputs, or their derivatives with respect to one input, from an offset on. */
    void evaluate(double[] x, int derivative, double[] results, int offset);

    @Override
    default void evaluate(double[][] inputs, double[][] outputs, int count) {
        for (int run = 0; run < count; run++) {
            evaluate(inputs[run], VALUE, outputs[run], 0);
        }
    }

    @Override
    default Expr pullback(Expr input, Expr output, Expr cotangent) {
        Expr slopes = new Jacobian(this)
                .apply(IntStream.range(0, inputs()).mapToObj(input::get).toArray(Expr[]::new));
        return array(Vec.generate(
                        inputs(),
                        i -> Vec.generate(
                                        outputs(),
                                        o -> slopes.get(i * outputs() + o).times(cotangent.get(o)))
                                .sum())
                .toList());
    }

    /** For each direction, the outputs. The first direction is the point itself, and the others are tangents there. */
    default double[][] along(double[][] directions) {
        double[][] results = new double[directions.length][outputs()];
        evaluate(directions[0], VALUE, results[0], 0);
        double[] slopes = new double[directions.length > 1 ? outputs() : 0];
        for (int input = 0; input < inputs() && directions.length > 1; input++) {
            evaluate(directions[0], input, slopes, 0);
            for (int direction = 1; direction < directions.length; direction++) {
                Basis.addTo(results[direction], directions[direction][input], slopes);
            }
        }
        return results;
    }

    /** The derivatives of all outputs, input by input. */
    record Jacobian(Fits fits) implements Operation {
        @Override
        public int outputs() {
            return fits.inputs() * fits.outputs();
        }

        @Override
        public void evaluate(double[][] inputs, double[][] outputs, int count) {
            for (int run = 0; run < count; run++) {
                for (int input = 0; input < fits.inputs(); input++) {
                    fits.evaluate(inputs[run], input, outputs[run], input * fits.outputs());
                }
            }
        }

        @Override
        public Expr pullback(Expr input, Expr output, Expr cotangent) {
            throw new ModelException("the surrogates have first derivatives only");
        }
    }
}
