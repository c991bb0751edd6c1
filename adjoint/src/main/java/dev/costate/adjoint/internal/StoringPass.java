package dev.costate.adjoint.internal;

import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Simulation;
import dev.costate.ode.Status;
import dev.costate.ode.internal.solve.ForwardKernels;
import dev.costate.ode.internal.solve.ForwardPass;
import dev.costate.ode.internal.step.Progress;
import dev.costate.ode.internal.step.Snapshot;
import dev.costate.ode.internal.step.Stepper;
import dev.costate.ode.internal.step.Trajectory;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A block's forward pass, with what it stores for a backward one. */
final class StoringPass {
    final Journals journals;
    final Trajectory[] trajectories;

    private final ForwardPass pass;
    private final boolean interpolates;
    private final long bytesPerRun;
    private final Snapshot beginning = new Snapshot();
    private @Nullable Simulation simulation;
    private int firstRun;
    private int count;
    private boolean storing;

    StoringPass(Code code, double[] shared, long bytesPerRun) {
        ForwardKernels kernels = code.forward;
        this.bytesPerRun = bytesPerRun;
        interpolates = code.settings.strategy().interpolates();
        journals = new Journals(code, shared);
        pass = journals.forward;
        trajectories = new Trajectory[kernels.lanes.count()];
        Arrays.setAll(trajectories, lane -> kernels.scheme.newTrajectory());
    }

    void start(Simulation wanted, int first, int runs, boolean store) {
        simulation = wanted;
        firstRun = first;
        count = runs;
        forget(store);
        pass.start(wanted, first, runs);
    }

    void save(Snapshot snapshot) {
        snapshot.open(false);
        pass.exchange(snapshot);
    }

    /** Goes back to a snapshot, or if that is null to the start, and forgets what was stored. */
    void restore(@Nullable Snapshot snapshot, boolean store) {
        if (snapshot == null) {
            start(Objects.requireNonNull(simulation), firstRun, count, store);
            // Restoring lifts the wall-time budget.
            save(beginning);
        } else {
            forget(store);
        }
        Snapshot source = snapshot == null ? beginning : snapshot;
        source.open(true);
        pass.exchange(source);
    }

    void advance() {
        Stepper stepper = pass.stepper();
        int accepted = pass.advance(storing && interpolates ? trajectories : null);
        for (int set = storing ? accepted & stepper.running() : 0; set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            if (trajectories[lane].bytes() + journals.byLane[lane].bytes() > bytesPerRun) {
                Progress progress = stepper.progress(lane);
                stepper.end(
                        lane,
                        Status.FAILED,
                        "the memory for stored steps ran out after " + progress.accepted() + " of them, at t = "
                                + progress.time()
                                + "; use the checkpointed adjoint, loosen the tolerances, or give Java more with -Xmx");
            }
        }
    }

    private void forget(boolean store) {
        storing = store;
        journals.restart(store);
        for (Trajectory trajectory : trajectories) {
            trajectory.clear();
        }
    }
}
