package dev.costate.ode.internal.solve;

import dev.costate.ode.Event;
import dev.costate.ode.ModelException;
import dev.costate.ode.Recording;
import dev.costate.ode.Run;
import dev.costate.ode.Status;
import dev.costate.ode.internal.hybrid.event.RunContext;
import dev.costate.ode.internal.hybrid.time.Simultaneity;
import dev.costate.ode.internal.step.Progress;
import dev.costate.ode.internal.step.Samples;
import dev.costate.ode.internal.step.Trajectory;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A run's stored states. Its signals are computed when first asked for. */
public final class SolvedRun implements Run {
    /** The states at the start before any update, at the saved times and at the end. Both sides of jumps may be among those saved. */
    record Kept(
            Samples initial,
            Samples saved,
            Samples last,
            @Nullable Trajectory trajectory,
            boolean bothSides) implements Serializable {}

    /** All that a solve found, in a form that another process can send. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Stored(
            double[] scenario,
            double start,
            double direction,
            Status status,
            String message,
            List<String> warnings,
            long steps,
            long rejectedSteps,
            Kept kept,
            boolean hybrid,
            List<Event> events,
            List<double[]> shifts,
            Map<String, Recording> recorded)
            implements Serializable {}

    /** Which values to read at the time of a jump. */
    private enum JumpSide {
        BEFORE,
        AFTER
    }

    final Stored stored;

    private final Signals signals;
    private final double start;
    private final OutputSamples saved;
    private final OutputSamples last;

    SolvedRun(Signals signals, double[] scenario, Progress progress, Kept kept, @Nullable RunContext context) {
        this(
                signals,
                new Stored(
                        scenario,
                        progress.start(),
                        progress.direction(),
                        progress.status(),
                        progress.message(),
                        context == null ? List.of() : context.warnings(),
                        progress.accepted(),
                        progress.rejected(),
                        kept,
                        context != null,
                        context == null ? List.of() : context.events(),
                        context == null ? List.of() : context.shifts(),
                        context == null ? Map.of() : context.recordings()));
    }

    SolvedRun(Signals signals, Stored stored) {
        this.signals = signals;
        this.stored = stored;
        start = stored.start();
        Kept kept = stored.kept();
        saved = new OutputSamples(kept.saved(), this::signalTime);
        last = new OutputSamples(kept.last(), kept.last()::time);
    }

    /** The time at which to evaluate the signals of a saved row. Of two rows at one time, the first is before a jump. */
    private double signalTime(int row) {
        Samples rows = stored.kept().saved();
        double time = rows.time(row);
        boolean precedesJump = stored.kept().bothSides() && row + 1 < rows.count() && rows.time(row + 1) == time;
        return precedesJump ? justBefore(time) : time;
    }

    @Override
    public Status status() {
        return stored.status();
    }

    @Override
    public String message() {
        return stored.message();
    }

    @Override
    public List<String> warnings() {
        return stored.warnings();
    }

    @Override
    public double endTime() {
        return last.states.time(0);
    }

    @Override
    public long steps() {
        return stored.steps();
    }

    @Override
    public long rejectedSteps() {
        return stored.rejectedSteps();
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
    public double[][] vector(String name) {
        double[][] columns =
                signals.model.elements(name).stream().map(this::signal).toArray(double[][]::new);
        double[][] rows = new double[saved.states.count()][columns.length];
        for (int column = 0; column < columns.length; column++) {
            for (int row = 0; row < rows.length; row++) {
                rows[row][column] = columns[column][row];
            }
        }
        return rows;
    }

    @Override
    public double[][][] matrix(String name) {
        List<Integer> shape = signals.model.shape(name);
        if (shape.size() != 2) {
            throw new ModelException("'" + name + "' is no matrix: its shape is " + shape);
        }
        return Arrays.stream(vector(name))
                .map(flat -> IntStream.range(0, shape.get(0))
                        .mapToObj(row -> Arrays.copyOfRange(flat, row * shape.get(1), (row + 1) * shape.get(1)))
                        .toArray(double[][]::new))
                .toArray(double[][][]::new);
    }

    @Override
    public double at(double time, String name) {
        return sample(time, JumpSide.AFTER).column(name)[0];
    }

    @Override
    public double before(double time, String name) {
        return sample(time, stored.hybrid() ? JumpSide.BEFORE : JumpSide.AFTER).column(name)[0];
    }

    @Override
    public double[] vectorAt(double time, String name) {
        OutputSamples sample = sample(time, JumpSide.AFTER);
        return signals.model.elements(name).stream()
                .mapToDouble(element -> sample.column(element)[0])
                .toArray();
    }

    @Override
    public List<Event> events() {
        return stored.events();
    }

    @Override
    public Map<String, Recording> recorded() {
        return stored.recorded();
    }

    /** Refuses a name that is no scalar state or signal. */
    public void requireOutput(String name) {
        signals.indexOf(name);
    }

    /** How the time of one of the {@link #events} moves with one of the system's perturbations. */
    public double shift(int event, int perturbation) {
        return stored.shifts().get(event)[perturbation];
    }

    /** The values on one side of any instant that lies at this time, or within rounding of it. */
    private OutputSamples sample(double time, JumpSide side) {
        Trajectory trajectory = stored.kept().trajectory();
        if (trajectory == null) {
            throw new ModelException("values between the saved times need Saving.dense()");
        }
        double direction = stored.direction();
        double slack = stored.hybrid() ? Simultaneity.ofCrossings(time, start) : 0;
        if (!(Double.isFinite(time) && (time - start) * direction >= 0 && (time - endTime()) * direction <= slack)) {
            throw new ModelException(
                    "t = " + time + " lies outside the run, which covers " + start + " to " + endTime());
        }
        boolean isAfter = side == JumpSide.AFTER;
        double aside = isAfter ? time + direction * slack : time - direction * slack;
        if (isAfter && (aside - endTime()) * direction >= 0) {
            return last;
        }
        if (!isAfter && (time == start || trajectory.steps() == 0)) {
            return new OutputSamples(stored.kept().initial(), stored.kept().initial()::time);
        }
        Samples sample = new Samples(signals.states(), 1);
        int offset = sample.add(time);
        trajectory.evaluate(trajectory.stepAt(aside), time, sample.values(), offset, signals.states());
        return new OutputSamples(sample, i -> isAfter ? time : justBefore(time));
    }

    /** Where a signal that switches on time still has its earlier value. */
    private double justBefore(double time) {
        return time == start ? time : Math.nextAfter(time, start);
    }

    /** Samples of the states, with their signals once any is read. */
    private final class OutputSamples {
        final Samples states;
        private final IntToDoubleFunction times;
        private @Nullable Samples logged;

        OutputSamples(Samples states, IntToDoubleFunction times) {
            this.states = states;
            this.times = times;
        }

        synchronized double[] column(String name) {
            if (name.equals("t")) {
                return states.times();
            }
            int index = signals.indexOf(name);
            if (index < signals.states()) {
                return states.column(index);
            }
            if (logged == null) {
                logged = signals.evaluate(states, times, stored.scenario());
            }
            return logged.column(index - signals.states());
        }
    }
}
