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

    List<String> stateNames();

    List<String> signalNames();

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
