package dev.costate.ode.internal.step;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.Lanes;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A method compiled for one system. Safe to share between threads. */
public final class Scheme {
    /** The three-point Gauss rule, for a method whose stages are no quadrature rule. */
    static final double[] GAUSS_NODES = {0.5 - Math.sqrt(0.15), 0.5, 0.5 + Math.sqrt(0.15)};

    final Algorithm algorithm;
    final Equations equations;
    final StepKernels steps;

    /** Ports: the equations' five; rates, byproducts. */
    final Kernel rates;

    final @Nullable JacobianKernel jacobian;

    Scheme(Algorithm algorithm, Equations equations, Lanes lanes, KernelMode mode) {
        this.algorithm = algorithm;
        this.equations = equations;
        steps = new StepKernels(algorithm, equations, lanes, mode);
        rates = equations
                .kernel(lanes)
                .relaxed()
                .output(equations.rates())
                .output(equations.byproducts())
                .compile(mode);
        jacobian = algorithm.linear == null ? null : new JacobianKernel(equations, lanes, mode);
    }

    public Stepper newStepper(Surroundings surroundings) {
        return new Stepper(this, surroundings);
    }

    public Trajectory newTrajectory() {
        return new Trajectory(equations.size(), steps.tableau.degree(), steps.tableau.centre());
    }

    /** The weights, which add up to 1, of the nodes in {@link Stepper#byproducts}. */
    public double[] quadratureWeights() {
        return jacobian == null
                ? Arrays.copyOf(steps.tableau.solution().slopes(), steps.tableau.last())
                : new double[] {5.0 / 18, 4.0 / 9, 5.0 / 18};
    }

    /** Whether the rates run on SIMD code. */
    public boolean isVector() {
        return rates.isVector();
    }
}
