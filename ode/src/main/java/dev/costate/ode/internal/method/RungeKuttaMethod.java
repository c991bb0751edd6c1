package dev.costate.ode.internal.method;

import dev.costate.ode.internal.step.Algorithm;
import dev.costate.ode.internal.tableau.Tableau;

/** A method whose steps are linear combinations of the slopes at its stages, with weights from a tableau. */
abstract class RungeKuttaMethod extends Algorithm {
    final Tableau tableau;

    RungeKuttaMethod(String name, int order, int interpolantOrder, Tableau tableau) {
        super(name, order, interpolantOrder);
        this.tableau = tableau;
    }

    @Override
    public final boolean isAdaptive() {
        return tableau.isAdaptive();
    }
}
