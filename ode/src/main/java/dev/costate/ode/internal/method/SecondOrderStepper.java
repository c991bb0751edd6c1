package dev.costate.ode.internal.method;

import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.CallSequence;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.ode.internal.step.Snapshot;
import dev.costate.ode.internal.step.StepWorkspace;
import java.util.List;

/** The step of a Runge-Kutta-Nystrom or symplectic method, which carries the rounding of its sums from step to step. */
final class SecondOrderStepper extends RungeKuttaStepper {
    private final double[] carry;
    private final double[] nextCarry;
    private final CallSequence attempt;

    static SecondOrderStepper of(CompiledSecondOrder compiled, StepWorkspace workspace) {
        var arrays = new StageArrays(compiled.tableau, workspace);
        double[] carry = workspace.lanes.allocate(workspace.size);
        double[] nextCarry = carry.clone();
        Bindings inputs = arrays.inputs(workspace)
                .with(CompiledSecondOrder.CARRY, carry)
                .with(CompiledSecondOrder.NEXT_CARRY, nextCarry);
        return new SecondOrderStepper(compiled, workspace, arrays, inputs, carry, nextCarry);
    }

    private SecondOrderStepper(
            CompiledSecondOrder compiled,
            StepWorkspace workspace,
            StageArrays arrays,
            Bindings inputs,
            double[] carry,
            double[] nextCarry) {
        super(compiled, workspace, arrays, inputs);
        this.carry = carry;
        this.nextCarry = nextCarry;
        Kernel kick = compiled.finalKick;
        attempt = wholeAttempt(
                kick == null
                        ? List.of()
                        : List.of(bind(kick, inputs.with(StepKernelBuilder.STAGE_STATE, workspace.next))));
    }

    @Override
    public void attempt(int active) {
        attempt.run(active);
    }

    @Override
    public void commit(int accepted, int rejected) {
        super.commit(accepted, rejected);
        lanes.advance(nextCarry, carry, accepted, rejected);
    }

    @Override
    public void restart(int lane) {
        for (int row = 0; row < workspace.size; row++) {
            carry[lanes.at(row, lane)] = 0;
        }
    }

    @Override
    public void exchange(Snapshot snapshot) {
        snapshot.exchange(carry);
    }

    /** Forces of positions alone make oscillations, and not the fast decays that are stiffness. */
    @Override
    public double stabilityLimit() {
        return Double.POSITIVE_INFINITY;
    }
}
