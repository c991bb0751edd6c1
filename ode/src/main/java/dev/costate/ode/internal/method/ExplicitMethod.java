package dev.costate.ode.internal.method;

import dev.costate.autodiff.KernelMode;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.step.Algorithm;
import dev.costate.ode.internal.step.CompiledMethod;
import dev.costate.ode.internal.step.DenseStepper;
import dev.costate.ode.internal.step.Equations;
import dev.costate.ode.internal.step.StepWorkspace;
import dev.costate.ode.internal.tableau.ButcherTableau;
import dev.costate.ode.internal.tableau.Tableau;
import org.jspecify.annotations.Nullable;

/** An explicit Runge-Kutta method. */
public final class ExplicitMethod extends RungeKuttaMethod {
    ExplicitMethod(String name, int order, int interpolantOrder, Tableau tableau) {
        super(name, order, interpolantOrder, tableau);
    }

    /** The method of a Butcher tableau. Without embedded weights, it cannot choose its steps. */
    public static Algorithm of(String name, double[][] a, double[] b, double @Nullable [] embedded, double[] c) {
        ButcherTableau checked = ButcherTableau.of(name, a, b, embedded, c);
        return new ExplicitMethod(name, checked.order(), checked.interpolantOrder(), checked.tableau());
    }

    @Override
    public CompiledMethod compile(Equations equations, Lanes lanes, KernelMode mode) {
        return new CompiledExplicit(
                this, new StepKernelBuilder(tableau, equations, RowGroup.all(equations.size()), lanes, mode));
    }

    private static final class CompiledExplicit extends CompiledRungeKutta {
        CompiledExplicit(ExplicitMethod method, StepKernelBuilder builder) {
            super(method, builder, builder.stages());
        }

        @Override
        public DenseStepper newStepper(StepWorkspace workspace) {
            return new ExplicitStepper(this, workspace);
        }
    }
}
