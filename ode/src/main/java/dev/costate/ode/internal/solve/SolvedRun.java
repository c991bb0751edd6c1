package dev.costate.ode.internal.solve;

import dev.costate.ode.ModelException;
import dev.costate.ode.Run;
import dev.costate.ode.Status;
import dev.costate.ode.internal.step.Progress;
import dev.costate.ode.internal.step.Trajectory;
import org.jspecify.annotations.Nullable;

/** A run's stored states. Its signals are computed when first asked for. */
final class SolvedRun implements Run {
    private final Signals signals;
    private final double[] scenario;
    private final Status status;
    private final String message;
    private final long steps;
    private final long rejectedSteps;
    private final Table saved;
    private final Table last;
    private final @Nullable Trajectory trajectory;

    SolvedRun(
            Signals signals,
            double[] scenario,
            Progress progress,
            Samples saved,
            Samples last,
            @Nullable Trajectory trajectory) {
        this.signals = signals;
        this.scenario = scenario;
        this.saved = new Table(saved);
        this.last = new Table(last);
        this.trajectory = trajectory;
        status = progress.status();
        message = progress.message();
        steps = progress.accepted();
        rejectedSteps = progress.rejected();
    }

    @Override
    public Status status() {
        return status;
    }

    @Override
    public String message() {
        return message;
    }

    @Override
    public double endTime() {
        return last.states.time(0);
    }

    @Override
    public long steps() {
        return steps;
    }

    @Override
    public long rejectedSteps() {
        return rejectedSteps;
    }

    @Override
    public double[] times() {
        return saved.states.times();
    }

    @Override
    public double[] signal(String name) {
        return saved.column(name);
    }

    @Override
    public double finalValue(String name) {
        return last.column(name)[0];
    }

    @Override
    public double at(double time, String name) {
        if (trajectory == null) {
            throw new ModelException("values between the saved times need Saving.dense()");
        }
        if (time == endTime()) {
            return finalValue(name);
        }
        double start = trajectory.steps() == 0 ? endTime() : trajectory.boundary(0);
        if (!(time >= Math.min(start, endTime()) && time <= Math.max(start, endTime()))) {
            throw new ModelException(
                    "t = " + time + " lies outside the run, which covers " + start + " to " + endTime());
        }
        Samples sample = new Samples(signals.states(), 1);
        int offset = sample.add(time);
        trajectory.evaluate(trajectory.stepAt(time), time, sample.values(), offset, signals.states());
        return new Table(sample).column(name)[0];
    }

    private final class Table {
        final Samples states;
        private @Nullable Samples logged;

        Table(Samples states) {
            this.states = states;
        }

        synchronized double[] column(String name) {
            int index = signals.indexOf(name);
            if (index < signals.states()) {
                return states.column(index);
            }
            if (logged == null) {
                logged = signals.evaluate(states, scenario);
            }
            return logged.column(index - signals.states());
        }
    }
}
