package dev.costate.ode.internal.step;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.Lanes;

/** A method compiled for one system. Safe to share between threads. */
public final class Scheme {
    final Equations equations;
    final StepKernels steps;

    /** Ports: the equations' five; rates, byproducts. */
    final Kernel rates;

    Scheme(Tableau tableau, Equations equations, Lanes lanes, KernelMode mode) {
        this.equations = equations;
        rates = equations
                .kernel(lanes)
                .relaxed()
                .output(equations.rates())
                .output(equations.byproducts())
                .compile(mode);
        steps = new StepKernels(tableau, lanes, mode, equations.size(), equations.moving());
    }

    public Stepper newStepper(Surroundings surroundings) {
        return new Stepper(this, surroundings);
    }

    public Trajectory newTrajectory() {
        return new Trajectory(equations.size(), steps.tableau.interpolantDegree());
    }

    /** The weights, which add up to 1, of the nodes in {@link Stepper#byproducts}. */
    public double[] quadratureWeights() {
        return steps.tableau.weights();
    }

    /** Whether the rates run on SIMD code. */
    public boolean isVector() {
        return rates.isVector();
    }
}
