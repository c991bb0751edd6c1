package dev.costate.adjoint.internal.tape;

import dev.costate.adjoint.internal.problem.GradientMethod;
import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.Simulation;
import dev.costate.ode.Status;
import dev.costate.ode.internal.solve.ForwardKernels;
import dev.costate.ode.internal.solve.ForwardPass;
import dev.costate.ode.internal.step.Integrator;
import dev.costate.ode.internal.step.Progress;
import dev.costate.ode.internal.step.Snapshot;
import dev.costate.ode.internal.step.Trajectory;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A block's forward pass, with what it records for a backward one. */
public final class RecordingPass {
    public final ForwardPass pass;

    /** The tape of each lane. */
    public final AdjointTape[] tapes;

    /** The interpolants of each lane's steps, under a method that reads them. */
    final Trajectory[] trajectories;

    private final TapeRecorder recorder;
    private final boolean interpolates;
    private final long bytesPerRun;
    private final Snapshot beginning = new Snapshot();
    private @Nullable Simulation simulation;
    private int firstRun;
    private int runs;
    private boolean recording;

    /** A run fails if its record outgrows {@code bytesPerRun}. */
    public RecordingPass(ForwardKernels kernels, GradientMethod method, double[] shared, long bytesPerRun) {
        this.bytesPerRun = bytesPerRun;
        interpolates = method.interpolates();
        recorder = new TapeRecorder(kernels, method, shared);
        pass = recorder.pass;
        tapes = recorder.tapes;
        trajectories = new Trajectory[kernels.lanes.count()];
        Arrays.setAll(trajectories, lane -> kernels.compiledMethod.newTrajectory());
    }

    public void start(Simulation simulation, int firstRun, int runs, boolean records) {
        this.simulation = simulation;
        this.firstRun = firstRun;
        this.runs = runs;
        clearRecord(records);
        pass.start(simulation, firstRun, runs);
    }

    public void save(Snapshot snapshot) {
        snapshot.open(false);
        pass.exchange(snapshot);
    }

    /** Goes back to a snapshot, or if that is null to the start, and forgets what was recorded. */
    public void restore(@Nullable Snapshot snapshot, boolean records) {
        if (snapshot == null) {
            start(Objects.requireNonNull(simulation), firstRun, runs, records);
            // A second solve must end as the first did, and loading a snapshot is what lifts the wall-time budget.
            save(beginning);
            load(beginning);
        } else {
            clearRecord(records);
            load(snapshot);
        }
    }

    private void load(Snapshot snapshot) {
        snapshot.open(true);
        pass.exchange(snapshot);
    }

    /** Attempts one step in every running lane. */
    public void advance() {
        int accepted = pass.advance(recording && interpolates ? trajectories : null);
        if (!recording) {
            return;
        }
        for (int set = accepted & pass.integrator().running(); set != 0; set &= set - 1) {
            int lane = Lanes.lowest(set);
            if (trajectories[lane].bytes() + tapes[lane].bytes() > bytesPerRun) {
                failForLackOfMemory(lane);
            }
        }
    }

    private void failForLackOfMemory(int lane) {
        Integrator integrator = pass.integrator();
        Progress progress = integrator.progress(lane);
        integrator.end(
                lane,
                Status.FAILED,
                "the memory for stored steps ran out after " + progress.accepted() + " of them, at t = "
                        + progress.time()
                        + "; use the checkpointed adjoint, loosen the tolerances, or give Java more with -Xmx");
    }

    private void clearRecord(boolean records) {
        recording = records;
        recorder.restart(records);
        for (Trajectory trajectory : trajectories) {
            trajectory.clear();
        }
    }
}
