package dev.costate.adjoint.internal.backward;

import dev.costate.adjoint.internal.tape.AdjointTape;
import dev.costate.adjoint.internal.tape.ForwardInterpolant;
import dev.costate.adjoint.internal.tape.RecordingPass;
import dev.costate.autodiff.internal.kernel.CallSequence;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.Solver;
import dev.costate.ode.Status;
import dev.costate.ode.internal.solve.ForwardPass;
import dev.costate.ode.internal.step.EquationInputs;
import dev.costate.ode.internal.step.Integrator;
import dev.costate.ode.internal.step.Progress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The continuous adjoint, which integrates the costate equations over each smooth arc. It reads the states from the forward
 * interpolant, or under backsolve integrates them too.
 */
public final class ContinuousAdjoint implements BackwardPass {
    private final CostateKernels kernels;
    private final Lanes lanes;
    private final TapeAdjoint tapeAdjoint;
    private final ForwardPass forward;
    private final AdjointTape[] tapes;
    private final ForwardInterpolant interpolant;
    private final @Nullable BacksolvedStates backsolvedStates;
    private final Integrator integrator;

    private final double[] quadratureWeights;
    private final double[] stageWeights;
    private final double[] layerSums;
    private final CallSequence layerAccumulation;

    /** By lane, the time at which the forward pass's present record begins. */
    private final double[] recordStart;

    /** By lane, the time at which its present arc begins, and so where it must next halt. */
    private final double[] arcStart;

    /** By lane, the factor on its absolute tolerances, or 0 while they are unscaled. */
    private final double[] toleranceScale;

    /** The lanes that have had a first step proposed. */
    private int proposed;

    public ContinuousAdjoint(
            CostateKernels kernels, TapeAdjoint tapeAdjoint, RecordingPass recording, double[] shared) {
        this.kernels = kernels;
        this.tapeAdjoint = tapeAdjoint;
        forward = recording.pass;
        tapes = recording.tapes;
        lanes = kernels.lanes;
        interpolant = new ForwardInterpolant(lanes, recording, kernels.window);
        integrator = kernels.compiledMethod.newIntegrator(
                new EquationInputs(shared, forward.scenarioValues(), interpolant.rows()));
        backsolvedStates = kernels.backsolves ? new BacksolvedStates(kernels.system, lanes, integrator.state()) : null;
        double[] allWeights = kernels.compiledMethod.quadratureWeights();
        quadratureWeights = new double[kernels.weightedNodes.length];
        List<double[]> factors = new ArrayList<>();
        for (int node : kernels.weightedNodes) {
            quadratureWeights[factors.size()] = allWeights[node];
            factors.add(integrator.byproducts().get(node));
        }
        stageWeights = lanes.allocate(quadratureWeights.length);
        layerSums = kernels.layers.allocateSums();
        layerAccumulation = kernels.layers.bind(integrator.calls(), layerSums, stageWeights, factors);
        recordStart = new double[lanes.count()];
        arcStart = new double[lanes.count()];
        toleranceScale = new double[lanes.count()];
    }

    @Override
    public void begin(Solver solver, int active) {
        Arrays.fill(integrator.state(), 0);
        System.arraycopy(tapeAdjoint.costates, 0, integrator.state(), 0, lanes.at(kernels.states, 0));
        if (backsolvedStates != null) {
            backsolvedStates.begin(solver, forward.integrator().finalState());
        }
        Arrays.fill(layerSums, 0);
        Arrays.fill(toleranceScale, 0);
        proposed = 0;
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            double runEnd = forward.integrator().progress(lane).time();
            integrator.progress(lane).reset(solver, runEnd, forward.startTime()[lanes.at(0, lane)]);
        }
        integrator.start(solver, List.of(), active);
        for (int set = active; set != 0; set &= set - 1) {
            rescaleTolerances(Lanes.lowest(set));
        }
    }

    @Override
    public void reverseRecord(int active) {
        int healthy = 0;
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            Progress progress = integrator.progress(lane);
            if (progress.status() == Status.OK) {
                healthy |= 1 << lane;
            }
            recordStart[lane] = kernels.backsolves ? progress.stop() : interpolant.recordStart(lane, progress.time());
        }
        integrator.resume(healthy);
        crossInstant(healthy);
        while (integrator.running() != 0) {
            step();
        }
    }

    @Override
    public void finish(int active, double[] gradient) {
        kernels.layers.addTo(gradient, layerSums);
        System.arraycopy(integrator.finalState(), 0, tapeAdjoint.costates, 0, lanes.at(kernels.states, 0));
        for (int set = active; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            kernels.pullback.addDirect(gradient, lanes, integrator.finalState(), kernels.firstDirectRow, lane);
            if (integrator.progress(lane).status() == Status.FAILED) {
                reportFailure(lane);
            }
        }
    }

    private void reportFailure(int lane) {
        Progress progress = integrator.progress(lane);
        String reason = progress.message() + (kernels.backsolves ? BacksolvedStates.ADVICE : "");
        if (progress.overBudget()) {
            tapeAdjoint.failOverBudget(lane, reason);
        } else {
            tapeAdjoint.failAtSingularity(lane, reason);
        }
    }

    @Override
    public @Nullable String warning(int lane) {
        return backsolvedStates == null ? null : backsolvedStates.warning(lane);
    }

    private void step() {
        int accepted = integrator.attempt();
        if (accepted != 0 && !kernels.pullback.layerTerms.isEmpty()) {
            accumulateLayerGradients(accepted);
        }
        integrator.commit();
        int arrived = 0;
        for (int set = accepted; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            Progress progress = integrator.progress(lane);
            if (progress.time() == arcStart[lane] && progress.status() == Status.OK) {
                arrived |= 1 << lane;
            } else if (!kernels.backsolves) {
                interpolant.moveTo(lane, progress.time());
            }
            limitNextStep(lane);
        }
        if (arrived != 0) {
            crossInstant(arrived);
        }
        integrator.settle();
    }

    /** Integrates the layers' gradients over the steps just accepted, with the method's own weights. */
    private void accumulateLayerGradients(int accepted) {
        for (int lane = 0; lane < lanes.count(); lane++) {
            double duration = (accepted & (1 << lane)) == 0 ? 0 : -integrator.stepSize(lane);
            for (int stage = 0; stage < quadratureWeights.length; stage++) {
                stageWeights[lanes.at(stage, lane)] = duration * quadratureWeights[stage];
            }
        }
        integrator.integrate();
        layerAccumulation.run(lanes.all());
    }

    private void limitNextStep(int lane) {
        double limit = kernels.backsolves ? arcStart[lane] : interpolant.windowStart(lane, arcStart[lane]);
        integrator.progress(lane).limit(limit);
    }

    /** Reverses the jumps that happened at these lanes' times, and readies each lane for the arc before them. */
    private void crossInstant(int arrived) {
        copyCostates(integrator.state(), tapeAdjoint.costates, arrived);
        int jumping = lanesAtJump(arrived);
        while (jumping != 0) {
            tapeAdjoint.reverseLastEntry(jumping);
            jumping = lanesAtJump(jumping);
        }
        copyCostates(tapeAdjoint.costates, integrator.state(), arrived);
        for (int set = arrived; set != 0; set &= set - 1) {
            enterArc(Lanes.lowest(set));
        }
        integrator.restart(arrived);
    }

    private void enterArc(int lane) {
        Progress progress = integrator.progress(lane);
        arcStart[lane] = tapes[lane].isEmpty() ? recordStart[lane] : tapes[lane].time();
        rescaleTolerances(lane);
        progress.renewBudget();
        if (progress.time() == recordStart[lane]) {
            integrator.end(lane, Status.OK, "");
        } else if (!kernels.backsolves) {
            interpolant.confine(lane, arcStart[lane], progress.time());
            if ((proposed & (1 << lane)) == 0) {
                // The last forward step may be a sliver, so the first backward one is the mean of the window's two.
                progress.propose((progress.time() - interpolant.windowStart(lane, arcStart[lane])) / 2);
                proposed |= 1 << lane;
            }
        }
        limitNextStep(lane);
    }

    private int lanesAtJump(int candidates) {
        int jumping = 0;
        for (int set = candidates; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            if (skipToJump(lane)) {
                jumping |= 1 << lane;
            }
        }
        return jumping;
    }

    /** Removes the entries at the lane's time that only mark a place, and says whether a jump at that time comes next. */
    private boolean skipToJump(int lane) {
        AdjointTape tape = tapes[lane];
        double time = integrator.progress(lane).time();
        while (!tape.isEmpty() && tape.time() == time) {
            if (AdjointTape.isJump(tape.kind())) {
                return true;
            }
            if (backsolvedStates != null) {
                backsolvedStates.resetFromTape(lane, tape);
            }
            tape.pop();
        }
        return false;
    }

    private void copyCostates(double[] from, double[] to, int chosen) {
        for (int set = chosen; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            for (int row = 0; row < kernels.states; row++) {
                to[lanes.at(row, lane)] = from[lanes.at(row, lane)];
            }
        }
    }

    /**
     * A cost in small units must not slip under the absolute tolerance. Without a running cost, that tolerance is therefore
     * scaled by the largest costate that a cost has set so far, if that is below 1.
     */
    private void rescaleTolerances(int lane) {
        if (!kernels.homogeneous) {
            return;
        }
        double previous = toleranceScale[lane];
        double largest = previous;
        for (int row = 0; row < kernels.states; row++) {
            largest = Math.max(largest, Math.min(1, Math.abs(tapeAdjoint.costates[lanes.at(row, lane)])));
        }
        if (largest > previous) {
            double factor = previous == 0 ? largest : largest / previous;
            integrator.scaleTolerance(lane, kernels.states, kernels.firstDirectRow, factor);
            toleranceScale[lane] = largest;
        }
    }
}
