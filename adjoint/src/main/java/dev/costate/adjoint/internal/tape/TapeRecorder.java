package dev.costate.adjoint.internal.tape;

import dev.costate.adjoint.internal.problem.GradientMethod;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.internal.hybrid.event.JumpListener;
import dev.costate.ode.internal.hybrid.system.SmoothSystem;
import dev.costate.ode.internal.solve.ForwardKernels;
import dev.costate.ode.internal.solve.ForwardPass;
import dev.costate.ode.internal.step.Trajectory;
import java.util.Arrays;

/**
 * Listens to a forward pass, and writes on each lane's tape what one gradient method needs. Every method needs the jumps. The
 * discrete adjoint also needs the steps, the continuous ones the start of each instant, and backsolve that of each arc too.
 */
final class TapeRecorder implements JumpListener {
    final ForwardPass pass;
    final AdjointTape[] tapes;

    private final GradientMethod method;
    private final SmoothSystem system;
    private final Lanes lanes;

    /** Holds no steps, and serves only to differentiate the integrator's interpolants. */
    private final Trajectory interpolation;

    private boolean recording;

    /** The lanes that have taken no step since their start or their last instant. */
    private int atArcStart;

    TapeRecorder(ForwardKernels kernels, GradientMethod method, double[] shared) {
        this.method = method;
        system = kernels.system;
        lanes = kernels.lanes;
        interpolation = kernels.compiledMethod.newTrajectory();
        tapes = new AdjointTape[lanes.count()];
        Arrays.setAll(tapes, lane -> new AdjointTape(kernels.system, method));
        pass = new ForwardPass(kernels, shared, this);
    }

    /** Empties the tapes, and says whether to record what follows. */
    void restart(boolean records) {
        recording = records;
        atArcStart = lanes.all();
        for (AdjointTape tape : tapes) {
            tape.clear();
        }
    }

    @Override
    public void stepping(int accepted) {
        if (recording && method == GradientMethod.DISCRETE) {
            for (int set = accepted; set != 0; set &= set - 1) {
                recordStep(Lanes.lowest(set));
            }
        } else if (recording && method == GradientMethod.BACKSOLVE) {
            for (int set = accepted & atArcStart; set != 0; set &= set - 1) {
                push(Lanes.lowest(set), AdjointTape.ARC_START);
            }
        }
        atArcStart &= ~accepted;
    }

    private void recordStep(int lane) {
        AdjointTape tape = push(lane, AdjointTape.STEP);
        double end = pass.integrator().stepEnd(lane);
        tape.set(AdjointTape.STEP_START, tape.time());
        tape.set(AdjointTape.STEP_END, end);
        tape.set(AdjointTape.TIME, end);
    }

    @Override
    public void halting(int lane) {
        atArcStart |= 1 << lane;
        if (!recording) {
            return;
        }
        if (method == GradientMethod.DISCRETE) {
            cutLastStep(tapes[lane], pass.integrator().progress(lane).time());
        } else {
            push(lane, AdjointTape.INSTANT_START);
        }
    }

    /** If the tape ends with a step that goes beyond this time, ends that step there. One with no length left is removed. */
    private static void cutLastStep(AdjointTape tape, double time) {
        if (!tape.endsWith(AdjointTape.STEP) || time == tape.time()) {
            return;
        }
        if (time == tape.get(AdjointTape.STEP_START)) {
            tape.pop();
        } else {
            tape.set(AdjointTape.KIND, AdjointTape.CUT_STEP);
            tape.set(AdjointTape.TIME, time);
        }
    }

    @Override
    public void jumping(int lane, int jump) {
        if (!recording) {
            return;
        }
        boolean entersCrossing = jump > system.leaving();
        boolean cutsStep = entersCrossing && tapes[lane].endsWith(AdjointTape.CUT_STEP);
        AdjointTape tape = push(lane, jump);
        if (cutsStep) {
            tape.set(AdjointTape.BORDERS_STEP, 1);
            int slopes = tape.top() + AdjointTape.HEADER_ROWS + system.variables.size();
            interpolation.differentiateLane(
                    lanes, pass.integrator().records(), lane, tape.time(), tape.entries(), slopes);
        }
    }

    /** Adds an entry with the lane's present time and rows. */
    private AdjointTape push(int lane, int kind) {
        AdjointTape tape = tapes[lane];
        tape.push(kind, pass.integrator().progress(lane).time());
        int rows = tape.top() + AdjointTape.HEADER_ROWS;
        lanes.read(pass.integrator().state(), lane, tape.entries(), rows, system.variables.size());
        return tape;
    }
}
