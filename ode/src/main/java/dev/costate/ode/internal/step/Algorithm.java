package dev.costate.ode.internal.step;

import dev.costate.autodiff.Expr;
import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Method;
import java.util.List;

/** What every {@link Method} is underneath. */
public interface Algorithm extends Method {
    static Algorithm of(Method method) {
        return (Algorithm) method;
    }

    /** Compiles the steps for one system. */
    Scheme compile(Equations equations, Lanes lanes, KernelMode mode);

    /**
     * One step from {@code start} to {@code end} as a graph, which is what the discrete adjoint differentiates. Every row
     * of the equations has a state variable, which stands for its value at the start.
     *
     * @return each row of the step's interpolant at the time {@code at}
     */
    List<Expr> step(Equations equations, Expr start, Expr end, Expr at);

    /** The method for costates, whose equations are of first order and as stiff as the model's. */
    default Algorithm forCostates() {
        return this;
    }
}
