package dev.costate.autodiff;

import static dev.costate.autodiff.Functions.constant;
import static dev.costate.autodiff.Functions.erfc;
import static dev.costate.autodiff.Functions.max;
import static dev.costate.autodiff.Functions.sigmoid;
import static dev.costate.autodiff.Functions.softplus;
import static dev.costate.autodiff.Functions.sqrt;
import static dev.costate.autodiff.Functions.tanh;

/** The nonlinearity after each hidden layer. Smooth ones let the solver take longer steps. */
public enum Activation {
    TANH,
    RELU,
    SIGMOID,
    SOFTPLUS,
    /** x sigmoid(x). */
    SWISH,
    /** x times the normal distribution function: the exact form, not the tanh approximation. */
    GELU;

    public Expr apply(Expr x) {
        return switch (this) {
            case TANH -> tanh(x);
            case RELU -> max(constant(0), x);
            case SIGMOID -> sigmoid(x);
            case SOFTPLUS -> softplus(x);
            case SWISH -> x.times(sigmoid(x));
            case GELU -> x.times(erfc(x.times(sqrt(constant(0.5)).negate()))).times(0.5);
        };
    }
}
