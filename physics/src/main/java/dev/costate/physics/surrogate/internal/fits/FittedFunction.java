package dev.costate.physics.surrogate.internal.fits;

import static dev.costate.autodiff.Functions.array;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.Operation;
import dev.costate.autodiff.Vec;
import dev.costate.ode.ModelException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Fitted functions with their own numerics, and their first derivatives. They enter a graph as one node. */
public interface FittedFunction extends Operation {
    /** Stands in place of the index of an input, to ask for the values and not for a derivative. */
    public int VALUE = -1;

    public int inputs();

    /** Writes the outputs, or their derivatives with respect to one input, from an offset on. */
    public void evaluate(double[] x, int derivative, double[] results, int offset);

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
        List<Expr> gradient = new ArrayList<>();
        for (int i = 0; i < inputs(); i++) {
            int first = i * outputs();
            gradient.add(Vec.generate(outputs(), o -> slopes.get(first + o).times(cotangent.get(o)))
                    .sum());
        }
        return array(gradient);
    }

    /** For each direction, the outputs. The first direction is the point itself, and the others are tangents there. */
    default double[][] withTangents(double[][] directions) {
        double[][] results = new double[directions.length][outputs()];
        evaluate(directions[0], VALUE, results[0], 0);
        if (directions.length == 1) {
            return results;
        }
        double[] slopes = new double[outputs()];
        for (int input = 0; input < inputs(); input++) {
            evaluate(directions[0], input, slopes, 0);
            for (int direction = 1; direction < directions.length; direction++) {
                ReducedBasis.addTo(results[direction], directions[direction][input], slopes);
            }
        }
        return results;
    }

    /** The derivatives of all outputs, input by input. */
    record Jacobian(FittedFunction fits) implements Operation {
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
