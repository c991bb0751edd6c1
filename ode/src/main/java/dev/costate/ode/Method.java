package dev.costate.ode;

import dev.costate.autodiff.internal.Spelling;
import dev.costate.ode.internal.step.Tableaus;
import java.io.Serializable;

/** An integration method. Only Costate implements this interface. */
public interface Method extends Serializable {
    /** Tsitouras's explicit pair of order 5(4), with its fourth-order interpolant. The default. */
    static Method tsit5() {
        return Tableaus.TSIT5;
    }

    /** The method that a model file means by this name. */
    static Method named(String name) {
        Method method = Tableaus.BY_NAME.get(name);
        if (method == null) {
            throw new ModelException(Spelling.unknown("method", name, Tableaus.BY_NAME.keySet()));
        }
        return method;
    }

    String name();

    /** The order of the solution that it advances. */
    int order();
}
