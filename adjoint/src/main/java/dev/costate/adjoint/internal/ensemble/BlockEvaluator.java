package dev.costate.adjoint.internal.ensemble;

import dev.costate.adjoint.internal.backward.BackwardPass;
import dev.costate.adjoint.internal.backward.ContinuousAdjoint;
import dev.costate.adjoint.internal.backward.DiscreteAdjoint;
import dev.costate.adjoint.internal.backward.RecursiveCheckpointing;
import dev.costate.adjoint.internal.backward.TapeAdjoint;
import dev.costate.adjoint.internal.problem.GradientMethod;
import dev.costate.adjoint.internal.tape.RecordingPass;
import dev.costate.autodiff.internal.kernel.Bindings;
import dev.costate.autodiff.internal.kernel.Call;
import dev.costate.autodiff.internal.kernel.Kernel;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.Simulation;
import dev.costate.ode.Status;
import dev.costate.ode.internal.step.Integrator;
import dev.costate.ode.internal.step.Ports;
import dev.costate.ode.internal.step.Progress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One thread's workspace for the cost and gradient of one block of scenarios at a time. */
final class BlockEvaluator {
    private final CompiledProblem compiled;
    private final Lanes lanes;
    private final double[] shared;
    private final RecordingPass forward;
    private final Integrator integrator;
    private final @Nullable RecursiveCheckpointing checkpointing;
    private final double[] endTime;
    private final double[] terminalValues;
    private final Call terminal;
    private final double[] rootContacts;
    private final @Nullable Call rootContactAtStart;
    private final @Nullable Call rootContactAtEnd;

    // These are made for the first gradient, so that a cost alone compiles no backward code.
    private @Nullable TapeAdjoint tapeAdjoint;
    private @Nullable BackwardPass backward;

    BlockEvaluator(CompiledProblem compiled, double[] shared, long bytesPerRun) {
        this.compiled = compiled;
        this.shared = shared;
        lanes = compiled.forward.lanes;
        GradientMethod method = compiled.options.method();
        boolean checkpoints = method == GradientMethod.CHECKPOINTED;
        forward = new RecordingPass(compiled.forward, method, shared, checkpoints ? Long.MAX_VALUE : bytesPerRun);
        checkpointing = checkpoints ? new RecursiveCheckpointing(forward, compiled.options.storedSteps()) : null;
        integrator = forward.pass.integrator();
        endTime = lanes.allocate(1);
        terminalValues = lanes.allocate(compiled.problem.results().size() + 1);
        rootContacts = lanes.allocate(1);

        Bindings constants = Bindings.of(Ports.SHARED, shared).with(Ports.FIXED, forward.pass.scenarioValues());
        Bindings atStart = constants.with(Ports.TIME, forward.pass.startTime()).with(Ports.STATE, integrator.state());
        Bindings atEnd = constants.with(Ports.TIME, endTime).with(Ports.STATE, integrator.finalState());
        terminal = compiled.terminal.bind(atEnd.with(Ports.RESULTS, terminalValues));
        Kernel contact = compiled.rootContact;
        rootContactAtStart = contact == null ? null : contact.bind(atStart.with(Ports.RESULTS, rootContacts));
        rootContactAtEnd = contact == null ? null : contact.bind(atEnd.with(Ports.RESULTS, rootContacts));
    }

    /** Runs the forward pass, enters each run's values or its failure in the results, and returns the lanes that succeeded. */
    int solve(Simulation simulation, int firstRun, int runs, boolean forGradient, EnsembleResults results) {
        forward.start(simulation, firstRun, runs, forGradient && checkpointing == null);
        noteRootContacts(rootContactAtStart, firstRun, runs, results.rootContactAtStart);
        if (checkpointing != null) {
            checkpointing.begin();
        }
        while (integrator.running() != 0) {
            if (checkpointing != null && forGradient) {
                checkpointing.beforeAttempt();
            }
            forward.advance();
        }
        long steps = 0;
        for (int lane = 0; lane < runs; lane++) {
            Progress progress = integrator.progress(lane);
            endTime[lanes.at(0, lane)] = progress.time();
            steps += progress.accepted() + progress.rejected();
        }
        results.steps.addAndGet(steps);
        noteRootContacts(rootContactAtEnd, firstRun, runs, results.rootContactAtEnd);

        terminal.prepare(Lanes.first(runs));
        terminal.run(Lanes.first(runs));
        int succeeded = 0;
        for (int lane = 0; lane < runs; lane++) {
            if (reportForwardPass(lane, firstRun + lane, results)) {
                succeeded |= 1 << lane;
            }
        }
        return succeeded;
    }

    private void noteRootContacts(@Nullable Call contact, int firstRun, int runs, byte[] byRun) {
        if (contact == null) {
            return;
        }
        contact.prepare(Lanes.first(runs));
        contact.run(Lanes.first(runs));
        for (int lane = 0; lane < runs; lane++) {
            byRun[firstRun + lane] = (byte) rootContacts[lanes.at(0, lane)];
        }
    }

    /** Returns whether the run succeeded. */
    private boolean reportForwardPass(int lane, int run, EnsembleResults results) {
        List<String> warnings = forward.pass.warnings(lane);
        if (!warnings.isEmpty()) {
            results.runWarnings.put(run, warnings);
        }
        Progress progress = integrator.progress(lane);
        if (progress.status() == Status.FAILED) {
            results.forwardFailures.put(run, progress.message());
            return false;
        }
        double cost = terminalValues[lanes.at(0, lane)];
        if (!Double.isFinite(cost)) {
            results.forwardFailures.put(run, "the terminal cost is " + cost);
            return false;
        }
        int width = results.valuesPerRun;
        lanes.read(terminalValues, lane, results.values, run * width, width);
        boolean reachedEndOfSpan = progress.status() == Status.OK;
        results.endTimeSlopes[run] = reachedEndOfSpan ? terminalValues[lanes.at(width, lane)] : 0;
        return true;
    }

    /**
     * Runs the backward pass after {@link #solve}, and adds the active lanes' gradients into {@code gradient}. It returns the
     * lanes that failed. If there are any, the sum is meaningless.
     */
    int differentiate(Simulation simulation, int firstRun, int active, double[] gradient, EnsembleResults results) {
        if (tapeAdjoint == null || backward == null) {
            tapeAdjoint = new TapeAdjoint(compiled.tapeKernels, forward, shared);
            backward = compiled.options.method() == GradientMethod.DISCRETE
                    ? new DiscreteAdjoint(tapeAdjoint, forward)
                    : new ContinuousAdjoint(compiled.costateKernels(), tapeAdjoint, forward, shared);
        }
        tapeAdjoint.begin(active, gradient);
        backward.begin(compiled.options.backwardSolver(simulation), active);
        if (checkpointing == null) {
            backward.reverseRecord(active);
        } else {
            checkpointing.reverse(backward, active);
        }
        backward.finish(active, gradient);
        tapeAdjoint.finish();

        int failed = 0;
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            int run = firstRun + lane;
            String failure = tapeAdjoint.failure(lane);
            String warning = backward.warning(lane);
            if (failure != null) {
                results.backwardFailures.put(run, failure);
                if (tapeAdjoint.isSingular(lane)) {
                    results.metSingularity = true;
                }
                failed |= 1 << lane;
            } else if (warning != null) {
                results.driftWarnings.put(run, warning);
            }
            lanes.read(tapeAdjoint.costates, lane, results.initialCostates, run * results.states, results.states);
        }
        return failed;
    }
}
