package dev.costate.ode.internal.step;

import dev.costate.autodiff.Expr;
import java.util.List;

/** A method compiled for one system. Safe to share between threads. */
public interface CompiledMethod {
    Algorithm algorithm();

    RateKernel rates();

    /** The error estimate grows as this power of the step. */
    int errorOrder();

    /** One thread's stepper, which works on the arrays of the workspace. */
    DenseStepper newStepper(StepWorkspace workspace);

    /** An empty trajectory, whose records have the form of this method's interpolants. */
    Trajectory newTrajectory();

    /** The weights, which add up to 1, of the nodes in {@link DenseStepper#byproducts}. */
    double[] quadratureWeights();

    /**
     * One step from {@code start} to {@code end} as a graph.
     *
     * @param rows the variables of the states and of the integrals, which stand for their values at the start
     * @param rowRates a scalar for each row, which equals the rate in the compiled equations in value
     */
    StepGraph stepGraph(List<Expr> rows, List<Expr> rowRates, Expr start, Expr end);

    default Integrator newIntegrator(EquationInputs equationInputs) {
        return new Integrator(this, equationInputs);
    }

    /** Whether the rates run on SIMD code. */
    default boolean isVector() {
        return rates().isVector();
    }
}
