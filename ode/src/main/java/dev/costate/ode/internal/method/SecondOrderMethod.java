package dev.costate.ode.internal.method;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.step.Algorithm;
import dev.costate.ode.internal.step.CompiledMethod;
import dev.costate.ode.internal.step.Equations;
import dev.costate.ode.internal.tableau.Tableau;

/** A Runge-Kutta-Nystrom or symplectic method, for forces that depend on no velocity. */
final class SecondOrderMethod extends RungeKuttaMethod {
    SecondOrderMethod(String name, int order, Tableau tableau) {
        // A velocity is the slope of the positions' polynomial, which divides the error of the step's end by the step.
        // An adaptive pair's error is so small that this shows only below rounding.
        super(name, order, tableau.isAdaptive() ? order : order - 1, tableau);
    }

    @Override
    public CompiledMethod compile(Equations equations, Lanes lanes, KernelMode mode) {
        int[] velocities = Positions.velocities(equations, name());
        return new CompiledSecondOrder(
                this, new StepKernelBuilder(tableau, equations, RowGroup.split(velocities), lanes, mode));
    }

    @Override
    public boolean isSecondOrder() {
        return true;
    }

    @Override
    public Algorithm forCostates() {
        if (order() > 7) {
            return BuiltInMethod.VERN9.algorithm();
        }
        return order() > 5 ? BuiltInMethod.VERN7.algorithm() : BuiltInMethod.TSIT5.algorithm();
    }
}
