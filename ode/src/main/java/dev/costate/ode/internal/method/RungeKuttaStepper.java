package dev.costate.ode.internal.method;

import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.step.DenseStepper;
import dev.costate.ode.internal.step.Snapshot;
import dev.costate.ode.internal.step.StepWorkspace;
import dev.costate.ode.internal.tableau.Tableau;
import dev.costate.ode.internal.tableau.Weights;
import java.util.ArrayList;
import java.util.List;

/**
 * What the steppers of all Runge-Kutta families do alike. The last main stage lies at the end of the step, so its rates are the
 * first of the next step.
 */
abstract class RungeKuttaStepper implements DenseStepper {
    final StepWorkspace workspace;
    final Lanes lanes;
    final Tableau tableau;
    final StageArrays arrays;

    /** The time of the stage that is being evaluated. */
    final double[] stageTime;

    /** The state of a stage that must leave the workspace's next state as it is. */
    final double[] spareState;

    private final CompiledRungeKutta compiled;
    private final Bindings inputs;

    /** By stage, from the second on: the calls that compute its time and state, and then its rates. */
    private final Call[] points;

    private final Call[] evaluations;
    private final Call errorControl;
    private final Call interpolant;

    /** The inputs are those of the arrays, and any others that the family's stage kernels have. */
    RungeKuttaStepper(CompiledRungeKutta compiled, StepWorkspace workspace, StageArrays arrays, Bindings inputs) {
        this.compiled = compiled;
        this.workspace = workspace;
        this.arrays = arrays;
        this.inputs = inputs;
        lanes = workspace.lanes;
        tableau = compiled.tableau;
        stageTime = lanes.allocate(1);
        spareState = lanes.allocate(workspace.size);

        points = new Call[tableau.stages().size()];
        evaluations = new Call[points.length];
        for (int stage = 1; stage < points.length; stage++) {
            double[] point = stage <= tableau.last() ? workspace.next : spareState;
            points[stage] = bindPoint(stage, stageTime, point);
            evaluations[stage] = workspace.bindRates(stageTime, point, arrays.rates[stage], arrays.byproducts[stage]);
        }
        errorControl = bind(
                compiled.errorControl,
                inputs.with(StepKernelBuilder.NEXT, workspace.next)
                        .with(StepKernelBuilder.TOLERANCES, workspace.tolerances)
                        .with(StepKernelBuilder.LAST_LOG_ERROR, workspace.lastLogError)
                        .with(StepKernelBuilder.ERROR_CONTROL, workspace.errorControl));
        interpolant = bind(compiled.interpolant, inputs.with(StepKernelBuilder.RECORD, workspace.record));
    }

    private Call bindPoint(int stage, double[] time, double[] point) {
        Bindings bindings = inputs.with(StepKernelBuilder.STAGE_TIME, time).with(StepKernelBuilder.STAGE_STATE, point);
        return bind(compiled.stages.get(stage - 1), bindings);
    }

    /** Binds a kernel of a step's arithmetic. It reads no parameter, so it is prepared once and for all. */
    final Call bind(Kernel kernel, Bindings bindings) {
        Call call = kernel.bind(bindings);
        call.prepare(Lanes.first(lanes.count()));
        return call;
    }

    /** Computes a stage's time and state from the earlier slopes, and then its rates. */
    final void evaluateStage(int stage, int active) {
        points[stage].run(active);
        workspace.seek(stageTime, active);
        evaluations[stage].run(active);
    }

    /** Fills the workspace's error control, once the next state is known. */
    final void controlError(int active) {
        errorControl.run(active);
    }

    @Override
    public void prepare(int active) {}

    @Override
    public void restart(int lane) {}

    @Override
    public void exchange(Snapshot snapshot) {}

    @Override
    public final void interpolate(int accepted) {
        for (int stage = tableau.last() + 1; stage < points.length; stage++) {
            evaluateStage(stage, accepted);
        }
        interpolant.run(accepted);
    }

    @Override
    public final List<double[]> byproducts() {
        return List.of(arrays.byproducts).subList(0, compiled.quadratureWeights().length);
    }

    /** Where the stages are the quadrature nodes, the attempt has left their byproducts already. */
    @Override
    public void integrate(int accepted) {}

    @Override
    public void commit(int accepted, int rejected) {
        lanes.advance(workspace.next, workspace.state, accepted, rejected);
        lanes.advance(workspace.nextRates, workspace.rates, accepted, rejected);
        lanes.advance(workspace.nextByproducts, workspace.byproducts, accepted, rejected);
    }

    @Override
    public final List<Evaluation> evaluations(int lane) {
        List<Evaluation> all =
                new ArrayList<>(List.of(new Evaluation(workspace.clock, workspace.state, workspace.rates)));
        for (int stage = 1; stage <= tableau.last(); stage++) {
            var evaluation = new Evaluation(lanes.allocate(1), lanes.allocate(workspace.size), arrays.rates[stage]);
            bindPoint(stage, evaluation.time(), evaluation.state()).run(1 << lane);
            all.add(evaluation);
        }
        return all;
    }

    @Override
    public final double errorEstimate(int row, int lane) {
        Weights estimate = tableau.error();
        if (estimate == null) {
            return 0;
        }
        double error = 0;
        for (int stage = 0; stage <= tableau.last(); stage++) {
            error += estimate.slope(stage) * arrays.slopes[stage][lanes.at(row, lane)];
        }
        return error;
    }
}
