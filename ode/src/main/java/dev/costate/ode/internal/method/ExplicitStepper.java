package dev.costate.ode.internal.method;

import dev.costate.autodiff.internal.kernel.CallSequence;
import dev.costate.ode.internal.step.StepWorkspace;
import java.util.List;

/** The step of an explicit Runge-Kutta method, whose slopes are its rates. */
final class ExplicitStepper extends RungeKuttaStepper {
    private static final double LIMIT_RESOLUTION = 0.05;

    private final CallSequence attempt;

    ExplicitStepper(CompiledRungeKutta compiled, StepWorkspace workspace) {
        this(compiled, workspace, new StageArrays(compiled.tableau, workspace));
    }

    private ExplicitStepper(CompiledRungeKutta compiled, StepWorkspace workspace, StageArrays arrays) {
        super(compiled, workspace, arrays, arrays.inputs(workspace));
        attempt = wholeAttempt(List.of());
    }

    @Override
    public void attempt(int active) {
        attempt.run(active);
    }

    @Override
    public double stabilityLimit() {
        double limit = LIMIT_RESOLUTION;
        while (Math.abs(decayOver(limit)) <= 1) {
            limit += LIMIT_RESOLUTION;
        }
        return limit;
    }

    /** What one step of this size makes of y = 1 under y' = -y. */
    private double decayOver(double step) {
        double[] values = new double[tableau.mainStages()];
        for (int stage = 0; stage < values.length; stage++) {
            values[stage] = 1;
            for (int earlier = 0; earlier < stage; earlier++) {
                values[stage] -= step * tableau.stages().get(stage).slope(earlier) * values[earlier];
            }
        }
        return values[tableau.last()];
    }
}
