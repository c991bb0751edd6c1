package dev.costate.ode.internal.solve;

import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Run;
import dev.costate.ode.Saving;
import dev.costate.ode.internal.step.Progress;
import dev.costate.ode.internal.step.Trajectory;

/** Collects what is to be kept of one lane's run. */
final class Recorder {
    private final ForwardPass pass;
    private final Progress progress;
    private final Lanes lanes;
    private final int lane;
    private final int states;
    private final int scenarioValues;
    private final Saving saving;
    private final double[] wanted;
    private final Trajectory trajectory;
    private final Samples samples;
    private int nextWanted;

    /** The pass has just been started. */
    Recorder(
            ForwardKernels kernels, ForwardPass pass, int lane, Saving saving, double[] wanted, Trajectory trajectory) {
        this.pass = pass;
        this.lane = lane;
        this.saving = saving;
        this.wanted = wanted;
        this.trajectory = trajectory;
        progress = pass.stepper().progress(lane);
        lanes = kernels.lanes;
        states = kernels.model.states().size();
        scenarioValues = kernels.model.scenarioValues().size();
        samples = new Samples(states, wanted.length);
        saveWantedAtPresent();
    }

    /** Whether anything is needed from between the ends of steps. */
    boolean interpolates(double stop) {
        return saving.isDense() || (nextWanted < wanted.length && wanted[nextWanted] != stop);
    }

    void recordStep() {
        double now = progress.time();
        while (trajectory.steps() > 0
                && nextWanted < wanted.length
                && (now - wanted[nextWanted]) * trajectory.direction() > 0) {
            double time = wanted[nextWanted++];
            int offset = samples.add(time);
            trajectory.evaluate(trajectory.steps() - 1, time, samples.values(), offset, states);
        }
        saveWantedAtPresent();
        if (saving.savesEachStep()) {
            savePresent();
        }
        if (!saving.isDense()) {
            trajectory.clear();
        }
    }

    Run finish(Signals signals) {
        Samples last = new Samples(states, 1);
        int offset = last.add(progress.time());
        lanes.read(pass.stepper().finalState(), lane, last.values(), offset, states);
        double[] scenario = Lanes.ONE.allocate(scenarioValues);
        lanes.read(pass.scenarioValues(), lane, scenario, Lanes.ORIGIN, scenarioValues);
        return new SolvedRun(signals, scenario, progress, samples, last, saving.isDense() ? trajectory : null);
    }

    private void saveWantedAtPresent() {
        for (; nextWanted < wanted.length && wanted[nextWanted] == progress.time(); nextWanted++) {
            savePresent();
        }
    }

    private void savePresent() {
        int offset = samples.add(progress.time());
        lanes.read(pass.stepper().state(), lane, samples.values(), offset, states);
    }
}
