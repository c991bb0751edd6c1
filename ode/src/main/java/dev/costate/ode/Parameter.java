package dev.costate.ode;

import java.io.Serializable;

/**
 * The declaration of a scalar parameter.
 *
 * @param frozen whether gradients and training leave it out
 */
public record Parameter(String name, double value, double lower, double upper, boolean frozen) implements Serializable {
    public Parameter {
        if (!Double.isFinite(value)) {
            throw new ModelException("parameter '" + name + "' must be finite, not " + value);
        }
        if (!(lower <= value && value <= upper)) {
            throw new ModelException(
                    "parameter '" + name + "' is " + value + ", outside its bounds " + lower + " to " + upper);
        }
    }

    public static Parameter of(String name, double value) {
        return new Parameter(name, value, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, false);
    }

    /** Bounds that training respects. Either may be infinite. */
    public Parameter within(double lower, double upper) {
        return new Parameter(name, value, lower, upper, frozen);
    }

    public Parameter freeze() {
        return new Parameter(name, value, lower, upper, true);
    }
}
