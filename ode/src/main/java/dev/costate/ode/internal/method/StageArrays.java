package dev.costate.ode.internal.method;

import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.ode.internal.step.Ports;
import dev.costate.ode.internal.step.StepWorkspace;
import dev.costate.ode.internal.tableau.Tableau;

/** One thread's arrays for the stages of a Runge-Kutta method. The first and last main stages use those of the workspace. */
final class StageArrays {
    final double[][] rates;
    final double[][] byproducts;

    /** What the tableau combines. They are the very arrays of the rates, unless a family puts others in their place. */
    final double[][] slopes;

    StageArrays(Tableau tableau, StepWorkspace workspace) {
        rates = new double[tableau.stages().size()][];
        byproducts = new double[rates.length][];
        for (int stage = 0; stage < rates.length; stage++) {
            if (stage == 0) {
                rates[stage] = workspace.rates;
                byproducts[stage] = workspace.byproducts;
            } else if (stage == tableau.last()) {
                rates[stage] = workspace.nextRates;
                byproducts[stage] = workspace.nextByproducts;
            } else {
                rates[stage] = new double[workspace.rates.length];
                byproducts[stage] = new double[workspace.byproducts.length];
            }
        }
        slopes = rates.clone();
    }

    /** The inputs that every kernel of a {@link StepKernelBuilder} has. */
    Bindings inputs(StepWorkspace workspace) {
        return Bindings.of(StepKernelBuilder.CLOCK, workspace.clock)
                .with(Ports.STATE, workspace.state)
                .withEach(StepKernelBuilder.SLOPES, slopes);
    }
}
