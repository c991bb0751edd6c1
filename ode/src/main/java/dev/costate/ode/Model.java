package dev.costate.ode;

import dev.costate.autodiff.Expr;
import java.io.Serializable;
import java.util.List;

/**
 * An immutable dynamical model: named states with their rates, parameters, scenario values and logged signals. It can be
 * serialised and sent to another process that runs the same release. Only Costate implements this interface.
 */
public interface Model extends Serializable {
    static ModelBuilder builder(String name) {
        return new ModelBuilder(name);
    }

    String name();

    /** The scalars of all states, continuous and discrete. */
    List<String> stateNames();

    List<String> signalNames();

    /** The dimensions of a state or signal: none for a scalar, one for a vector or record, two for a matrix, and one more if it is logged several times. */
    List<Integer> shape(String name);

    /** The names of the scalars of a state or signal, matrices row by row. */
    List<String> elements(String name);

    List<String> eventNames();

    /** The values that each scenario must supply. */
    List<String> scenarioNames();

    /** The scalar parameters, as declared. */
    List<Parameter> scalarParameters();

    List<Network> networks();

    /** The declared values, with Glorot-uniform weights drawn from the seed and zero biases. */
    Parameters parameters(long seed);

    /** The parameters for seed 0. */
    default Parameters parameters() {
        return parameters(0);
    }

    /** A formula over this model's names, for use in a cost. */
    Expr formula(String text);
}
