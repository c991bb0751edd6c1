package dev.costate.ode.internal.solve;

import dev.costate.autodiff.internal.kernel.Lanes;
import dev.costate.ode.Saving;
import dev.costate.ode.Status;
import dev.costate.ode.internal.hybrid.Simultaneity;
import dev.costate.ode.internal.step.Progress;
import dev.costate.ode.internal.step.Samples;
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
    private final Samples initial;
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
        states = kernels.system.outputs.keptRows();
        scenarioValues = kernels.model.scenarioValues().size();
        samples = new Samples(states, wanted.length);
        initial = new Samples(states, 1);
        save(initial, progress.time(), beforeInstant());
        if (saving.savesEachStep() && hasJumped()) {
            save(samples, progress.time(), beforeInstant());
        }
        saveWantedAtPresent();
    }

    /** Whether anything is needed from within the step just attempted. */
    boolean needsInterpolant() {
        return saving.isDense()
                || (nextWanted < wanted.length
                        && wanted[nextWanted] != progress.stop()
                        && (pass.stepper().stepEnd(lane) - wanted[nextWanted]) * progress.direction() > 0);
    }

    void recordStep() {
        double now = progress.time();
        // An output that only rounding puts before an instant sees the values after it.
        double slack = pass.instants != null && (pass.instants.halted() & (1 << lane)) != 0
                ? Simultaneity.ofCrossings(now, progress.start())
                : 0;
        while (trajectory.steps() > 0
                && nextWanted < wanted.length
                && (now - wanted[nextWanted]) * trajectory.direction() > slack) {
            double time = wanted[nextWanted++];
            int offset = samples.add(time);
            trajectory.evaluate(trajectory.steps() - 1, time, samples.values(), offset, states);
        }
        saveWantedAtPresent();
        if (saving.savesStep(progress.accepted())
                || (saving.savesEachStep()
                        && (hasJumped() || now == progress.stop() || progress.status() != Status.OK))) {
            if (samples.time(samples.count() - 1) != now) {
                save(samples, now, beforeInstant());
            }
            if (hasJumped()) {
                save(samples, now, pass.stepper().state());
            }
        }
        if (!saving.isDense()) {
            trajectory.clear();
        }
    }

    SolvedRun finish(Signals signals) {
        Samples last = new Samples(states, 1);
        save(last, progress.time(), pass.stepper().finalState());
        if (progress.status() == Status.STOPPED
                && saving.savesStop()
                && Math.abs(samples.time(samples.count() - 1) - progress.time())
                        > Simultaneity.ofCrossings(progress.time(), progress.start())) {
            save(samples, progress.time(), pass.stepper().finalState());
        }
        double[] scenario = Lanes.ONE.allocate(scenarioValues);
        lanes.read(pass.scenarioValues(), lane, scenario, Lanes.ORIGIN, scenarioValues);
        var kept = new SolvedRun.Kept(
                initial, samples, last, saving.isDense() ? trajectory : null, saving.savesEachStep());
        return new SolvedRun(
                signals, scenario, progress, kept, pass.instants == null ? null : pass.instants.context(lane));
    }

    private boolean hasJumped() {
        return pass.instants != null && (pass.instants.changed() & (1 << lane)) != 0;
    }

    private double[] beforeInstant() {
        return pass.instants != null && hasJumped()
                ? pass.instants.before()
                : pass.stepper().state();
    }

    /** Saves the present state for the wanted times that are due, and that the interpolant did not serve. */
    private void saveWantedAtPresent() {
        // A run that stops within rounding of a wanted time has reached it.
        double slack =
                progress.status() == Status.STOPPED ? Simultaneity.ofCrossings(progress.time(), progress.start()) : 0;
        for (;
                nextWanted < wanted.length && (wanted[nextWanted] - progress.time()) * progress.direction() <= slack;
                nextWanted++) {
            save(samples, wanted[nextWanted], pass.stepper().state());
        }
    }

    private void save(Samples into, double time, double[] state) {
        int offset = into.add(time);
        lanes.read(state, lane, into.values(), offset, states);
    }
}
