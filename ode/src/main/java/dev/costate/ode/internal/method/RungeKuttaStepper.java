package dev.costate.ode.internal.method;

import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.CallSequence;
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

    /** Fills the workspace's error control, once the next state is known. */
    final Call errorControl;

    private final CompiledRungeKutta compiled;
    private final Bindings inputs;

    /** By stage, from the second on: the calls that compute its time and state, and then its rates. */
    private final Call[] points;

    private final Call[] evaluations;
    /** Evaluates any stages that only the interpolant needs, and then fills the record. */
    private final CallSequence interpolation;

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
        List<Call> calls = stageCalls(tableau.last() + 1, points.length - 1);
        calls.add(bind(compiled.interpolant, inputs.with(StepKernelBuilder.RECORD, workspace.record)));
        interpolation = workspace.calls.sequence(calls);
    }

    private Call bindPoint(int stage, double[] time, double[] point) {
        Bindings bindings = inputs.with(StepKernelBuilder.STAGE_TIME, time).with(StepKernelBuilder.STAGE_STATE, point);
        return bind(compiled.stages.get(stage - 1), bindings);
    }

    /** Binds a kernel of a step's arithmetic. It reads no parameter, so it is prepared once and for all. */
    final Call bind(Kernel kernel, Bindings bindings) {
        Call call = kernel.bind(bindings);
        call.prepare(lanes.all());
        return call;
    }

    /** The calls that compute, for each stage from the first to the last, its time and state and then its rates. */
    final List<Call> stageCalls(int first, int last) {
        List<Call> calls = new ArrayList<>();
        for (int stage = first; stage <= last; stage++) {
            calls.add(points[stage]);
            calls.add(evaluations[stage]);
        }
        return calls;
    }

    /**
     * The attempt of a method that needs nothing but kernels between its stages. Its inner stages then concern kernels alone.
     *
     * @param afterStages what turns the last stage's state into the solution
     */
    final CallSequence wholeAttempt(List<Call> afterStages) {
        workspace.calls.internal(stageTime);
        workspace.calls.internal(spareState);
        for (int stage = 1; stage < points.length; stage++) {
            if (stage != tableau.last()) {
                workspace.calls.internal(arrays.rates[stage]);
                workspace.calls.internal(arrays.byproducts[stage]);
            }
        }
        List<Call> calls = stageCalls(1, tableau.last());
        calls.addAll(afterStages);
        calls.add(errorControl);
        return workspace.calls.sequence(calls);
    }

    @Override
    public void prepare(int active) {}

    @Override
    public void restart(int lane) {}

    @Override
    public void exchange(Snapshot snapshot) {}

    @Override
    public final void interpolate(int accepted) {
        interpolation.run(accepted);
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
        workspace.calls.updateInternalArrays();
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
        workspace.calls.updateInternalArrays();
        double error = 0;
        for (int stage = 0; stage <= tableau.last(); stage++) {
            error += estimate.slope(stage) * arrays.slopes[stage][lanes.at(row, lane)];
        }
        return error;
    }
}
