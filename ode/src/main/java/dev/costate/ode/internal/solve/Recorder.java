package dev.costate.ode.internal.solve;

import dev.costate.autodiff.internal.kernel.program.Lanes;
import dev.costate.ode.Saving;
import dev.costate.ode.Status;
import dev.costate.ode.internal.hybrid.time.Simultaneity;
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
        progress = pass.integrator().progress(lane);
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
                        && (pass.integrator().stepEnd(lane) - wanted[nextWanted]) * progress.direction() > 0);
    }

    void recordStep() {
        saveWantedWithinStep();
        saveWantedAtPresent();
        if (savesThisStep()) {
            if (samples.time(samples.count() - 1) != progress.time()) {
                save(samples, progress.time(), beforeInstant());
            }
            if (hasJumped()) {
                save(samples, progress.time(), pass.integrator().state());
            }
        }
        if (!saving.isDense()) {
            trajectory.clear();
        }
    }

    private void saveWantedWithinStep() {
        if (trajectory.steps() == 0) {
            return;
        }
        double now = progress.time();
        boolean isAtInstant = pass.hybridDriver != null && (pass.hybridDriver.halted() & (1 << lane)) != 0;
        // An output that only rounding puts before an instant sees the values after it.
        double slack = isAtInstant ? Simultaneity.ofCrossings(now, progress.start()) : 0;
        while (nextWanted < wanted.length && (now - wanted[nextWanted]) * trajectory.direction() > slack) {
            int offset = samples.add(wanted[nextWanted]);
            trajectory.evaluate(trajectory.steps() - 1, wanted[nextWanted], samples.values(), offset, states);
            nextWanted++;
        }
    }

    /** Saving that passes over some steps still keeps every jump, and the end. */
    private boolean savesThisStep() {
        if (saving.savesStep(progress.accepted())) {
            return true;
        }
        boolean hasEnded = progress.time() == progress.stop() || progress.status() != Status.OK;
        return saving.savesEachStep() && (hasJumped() || hasEnded);
    }

    SolvedRun finish(Signals signals) {
        Samples last = new Samples(states, 1);
        save(last, progress.time(), pass.integrator().finalState());
        if (progress.status() == Status.STOPPED
                && saving.savesStop()
                && Math.abs(samples.time(samples.count() - 1) - progress.time())
                        > Simultaneity.ofCrossings(progress.time(), progress.start())) {
            save(samples, progress.time(), pass.integrator().finalState());
        }
        double[] scenario = Lanes.ONE.allocate(scenarioValues);
        lanes.read(pass.scenarioValues(), lane, scenario, Lanes.ORIGIN, scenarioValues);
        var kept = new SolvedRun.Kept(
                initial, samples, last, saving.isDense() ? trajectory : null, saving.savesEachStep());
        return new SolvedRun(
                signals, scenario, progress, kept, pass.hybridDriver == null ? null : pass.hybridDriver.context(lane));
    }

    private boolean hasJumped() {
        return pass.hybridDriver != null && (pass.hybridDriver.jumped() & (1 << lane)) != 0;
    }

    private double[] beforeInstant() {
        return pass.hybridDriver != null && hasJumped()
                ? pass.hybridDriver.arrivalStates()
                : pass.integrator().state();
    }

    /** Saves the present state for the wanted times that are due, and that the interpolant did not serve. */
    private void saveWantedAtPresent() {
        // A run that stops within rounding of a wanted time has reached it.
        double slack =
                progress.status() == Status.STOPPED ? Simultaneity.ofCrossings(progress.time(), progress.start()) : 0;
        while (nextWanted < wanted.length && (wanted[nextWanted] - progress.time()) * progress.direction() <= slack) {
            save(samples, wanted[nextWanted], pass.integrator().state());
            nextWanted++;
        }
    }

    private void save(Samples into, double time, double[] state) {
        int offset = into.add(time);
        lanes.read(state, lane, into.values(), offset, states);
    }
}
