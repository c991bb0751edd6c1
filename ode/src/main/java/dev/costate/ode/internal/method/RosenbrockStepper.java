package dev.costate.ode.internal.method;

import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.CallSequence;
import dev.costate.ode.internal.linear.LinearSolver;
import dev.costate.ode.internal.step.Ports;
import dev.costate.ode.internal.step.StepWorkspace;
import dev.costate.ode.internal.step.Trajectory;
import java.util.List;

/** The step of a Rosenbrock method: one factorisation at its start, and one linear solve for the slope of each stage. */
final class RosenbrockStepper extends RungeKuttaStepper {
    private final Trajectory recordForm;
    private final LinearSolver solver;
    private final double[] entries;
    private final Call derivatives;

    /** Computes the derivatives, the matrix and the first right-hand side. */
    private final CallSequence beforeSolves;

    /** For each linear solve, what follows it: the next stage's rates, and then its right-hand side or else the error. */
    private final CallSequence[] afterSolves;

    private final Call[] atGaussNodes;

    static RosenbrockStepper of(CompiledRosenbrock compiled, StepWorkspace workspace) {
        var arrays = new StageArrays(compiled.tableau, workspace);
        for (int stage = 0; stage < compiled.tableau.last(); stage++) {
            arrays.slopes[stage] = workspace.lanes.allocate(workspace.size);
        }
        return new RosenbrockStepper(compiled, workspace, arrays, arrays.inputs(workspace));
    }

    private RosenbrockStepper(
            CompiledRosenbrock compiled, StepWorkspace workspace, StageArrays arrays, Bindings inputs) {
        super(compiled, workspace, arrays, inputs);
        recordForm = compiled.newTrajectory();
        solver = LinearSolver.of(compiled.pattern, lanes);

        double[] jacobian = lanes.allocate(compiled.pattern.entries());
        double[] timeDerivative = lanes.allocate(workspace.size);
        entries = lanes.allocate(compiled.pattern.entries());
        derivatives = compiled.derivatives.bind(workspace
                .inputsAtStart()
                .with(CompiledRosenbrock.JACOBIAN, jacobian)
                .with(CompiledRosenbrock.TIME_DERIVATIVE, timeDerivative));
        Call matrix = bind(
                compiled.matrix,
                inputs.with(CompiledRosenbrock.JACOBIAN, jacobian).with(Ports.RESULTS, entries));

        // A right-hand side goes where its slope will be. Its kernel reads only the earlier slopes, so that is safe.
        Call[] rightHandSides = new Call[tableau.last()];
        for (int stage = 0; stage < rightHandSides.length; stage++) {
            Bindings bindings = inputs.with(Ports.RATES, arrays.rates[stage])
                    .with(CompiledRosenbrock.TIME_DERIVATIVE, timeDerivative)
                    .with(Ports.RESULTS, arrays.slopes[stage]);
            rightHandSides[stage] = bind(compiled.rightHandSides.get(stage), bindings);
        }

        beforeSolves = workspace.calls.sequence(List.of(derivatives, matrix, rightHandSides[0]));
        afterSolves = new CallSequence[tableau.last()];
        for (int stage = 1; stage <= tableau.last(); stage++) {
            List<Call> calls = stageCalls(stage, stage);
            calls.add(stage < tableau.last() ? rightHandSides[stage] : errorControl);
            afterSolves[stage - 1] = workspace.calls.sequence(calls);
        }

        // The quadrature follows the attempt, so the second stage's rates are free as scratch space.
        atGaussNodes = new Call[CompiledRosenbrock.GAUSS_NODES.length];
        for (int node = 0; node < atGaussNodes.length; node++) {
            atGaussNodes[node] = workspace.bindRates(stageTime, spareState, arrays.rates[1], arrays.byproducts[node]);
        }
    }

    @Override
    public void prepare(int active) {
        derivatives.prepare(active);
    }

    @Override
    public void attempt(int active) {
        beforeSolves.run(active);
        solver.factor(entries, active);
        for (int stage = 0; stage < tableau.last(); stage++) {
            solver.solve(arrays.slopes[stage], active);
            afterSolves[stage].run(active);
        }
    }

    @Override
    public void integrate(int accepted) {
        interpolate(accepted);
        for (int node = 0; node < atGaussNodes.length; node++) {
            double fraction = CompiledRosenbrock.GAUSS_NODES[node];
            recordForm.evaluateAll(lanes, workspace.record, fraction, spareState);
            for (int lane = 0; lane < lanes.count(); lane++) {
                stageTime[lanes.at(0, lane)] = workspace.stepStart(lane) + fraction * workspace.stepSize(lane);
            }
            atGaussNodes[node].run(accepted);
        }
    }

    @Override
    public double stabilityLimit() {
        return Double.POSITIVE_INFINITY;
    }
}
