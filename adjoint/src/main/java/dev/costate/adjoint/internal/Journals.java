package dev.costate.adjoint.internal;

import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Solver;
import dev.costate.ode.internal.hybrid.JumpListener;
import dev.costate.ode.internal.hybrid.SmoothSystem;
import dev.costate.ode.internal.solve.ForwardKernels;
import dev.costate.ode.internal.solve.ForwardPass;
import dev.costate.ode.internal.step.Trajectory;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Writes each lane's {@link Journal} during a forward pass, with what one gradient method needs. */
final class Journals implements JumpListener {
    final ForwardPass forward;
    final Journal[] byLane;

    private final Strategy.Kind method;
    private final SmoothSystem system;
    private final Lanes lanes;
    private final Trajectory shape;
    private final @Nullable Kinks kinks;
    private final double rtol;
    private boolean writing;
    /** The lanes that have taken no step since their start or their last instant. */
    private int unanchored;

    Journals(Code code, double[] shared) {
        ForwardKernels kernels = code.forward;
        method = code.settings.strategy().kind();
        Solver backward = code.settings.backwardSolver();
        rtol = backward.fixedStep() > 0 ? 0 : backward.rtol();
        system = kernels.system;
        lanes = kernels.lanes;
        shape = kernels.scheme.newTrajectory();
        byLane = new Journal[lanes.count()];
        Arrays.setAll(byLane, lane -> new Journal(width(system, method)));
        forward = new ForwardPass(kernels, shared, this);
        kinks = code.kinkSides == null ? null : new Kinks(code.kinkSides, code.kinks, lanes, shared, forward);
    }

    /** Under the discrete method, the slope of a cut step's interpolant follows the rows. */
    static int width(SmoothSystem system, Strategy.Kind method) {
        return Journal.HEADER
                + system.variables.size() * (method == Strategy.Kind.DISCRETE && system.hasCrossings() ? 2 : 1);
    }

    /** Empties the journals, and says whether to write what follows. */
    void restart(boolean write) {
        writing = write;
        unanchored = -1;
        if (kinks != null) {
            kinks.forget();
        }
        for (Journal journal : byLane) {
            journal.clear();
        }
    }

    @Override
    public void stepping(int accepted) {
        int wanted = !writing
                ? 0
                : method == Strategy.Kind.DISCRETE
                        ? accepted
                        : method == Strategy.Kind.BACKSOLVE ? accepted & unanchored : 0;
        unanchored &= ~accepted;
        if (writing && kinks != null && accepted != 0) {
            kinks.find(forward.stepper(), accepted, rtol, byLane);
        }
        for (int set = wanted; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            Journal journal = write(lane, method == Strategy.Kind.DISCRETE ? Journal.STEP : Journal.ANCHOR);
            if (method == Strategy.Kind.DISCRETE) {
                journal.set(Journal.FIRST, journal.get(Journal.TIME));
                journal.set(Journal.SECOND, forward.stepper().stepEnd(lane));
                journal.set(Journal.TIME, journal.get(Journal.SECOND));
            }
        }
    }

    @Override
    public void halting(int lane) {
        Journal journal = byLane[lane];
        double time = forward.stepper().progress(lane).time();
        unanchored |= 1 << lane;
        if (writing && method != Strategy.Kind.DISCRETE) {
            double direction = forward.stepper().progress(lane).direction();
            while (!journal.isEmpty()
                    && journal.code() == Journal.KINK
                    && (journal.get(Journal.FIRST) - time) * direction >= 0) {
                journal.pop();
            }
            if (!journal.isEmpty() && (journal.get(Journal.TIME) - time) * direction > 0) {
                journal.set(Journal.TIME, time);
            }
            write(lane, Journal.HALT);
        } else if (!journal.isEmpty() && journal.code() == Journal.STEP && time != journal.get(Journal.TIME)) {
            journal.set(Journal.CODE, Journal.CUT_STEP);
            journal.set(Journal.TIME, time);
            if (time == journal.get(Journal.FIRST)) {
                journal.pop();
            }
        }
    }

    @Override
    public void jumping(int lane, int jump) {
        if (!writing) {
            return;
        }
        boolean cuts = jump > system.leaving() && !byLane[lane].isEmpty() && byLane[lane].code() == Journal.CUT_STEP;
        Journal journal = write(lane, jump);
        if (cuts) {
            journal.set(Journal.FIRST, 1);
            shape.differentiateLane(
                    lanes,
                    forward.stepper().records(),
                    lane,
                    journal.get(Journal.TIME),
                    journal.entries(),
                    journal.top() + Journal.HEADER + system.variables.size());
        }
    }

    private Journal write(int lane, int code) {
        Journal journal = byLane[lane];
        journal.push(code, forward.stepper().progress(lane).time());
        lanes.read(
                forward.stepper().state(),
                lane,
                journal.entries(),
                journal.top() + Journal.HEADER,
                system.variables.size());
        return journal;
    }
}
