package dev.costate.ode.internal.hybrid.event;

import dev.costate.ode.Event;
import dev.costate.ode.ModelException;
import dev.costate.ode.Moment;
import dev.costate.ode.Recording;
import dev.costate.ode.internal.hybrid.system.RunWarnings;
import dev.costate.ode.internal.step.Samples;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** What one run gathers besides its states, and the {@link Moment} through which actions see it. */
public final class RunContext implements Moment {
    private final RuleExecutor executor;
    private final RunWarnings warnings;
    private final int lane;
    private final int run;
    private final long seed;
    private final List<Event> events = new ArrayList<>();
    private final List<double[]> shifts = new ArrayList<>();
    private final Map<String, Samples> logs = new LinkedHashMap<>();
    private final Map<String, Object> memories = new HashMap<>();
    private @Nullable RandomGenerator random;
    private @Nullable String stopReason;

    public RunContext(RuleExecutor executor, RunWarnings warnings, int lane, int run, long seed) {
        this.executor = executor;
        this.warnings = warnings;
        this.lane = lane;
        this.run = run;
        this.seed = seed;
    }

    public List<Event> events() {
        return Collections.unmodifiableList(events);
    }

    public List<String> warnings() {
        return warnings.toList();
    }

    public Map<String, Recording> recordings() {
        return Collections.unmodifiableMap(logs);
    }

    /** For each event, how its time moves with each perturbation of the system. */
    public List<double[]> shifts() {
        return Collections.unmodifiableList(shifts);
    }

    /** Lists a firing, with how its time moves with each perturbation. */
    public void add(Event event, double[] itsShifts) {
        events.add(event);
        shifts.add(itsShifts);
    }

    /** Withdraws a request to stop, for a run that is taken up again from an earlier time. */
    public void forgetStop() {
        stopReason = null;
    }

    /** The first reason that a rule gave for stopping the run, or null. */
    public @Nullable String stopReason() {
        return stopReason;
    }

    @Override
    public double time() {
        return executor.time(lane);
    }

    @Override
    public int run() {
        return run;
    }

    @Override
    public double get(String name) {
        return executor.get(lane, name);
    }

    @Override
    public double[] vector(String name) {
        return executor.elements(name).stream().mapToDouble(this::get).toArray();
    }

    @Override
    public void set(String state, double... values) {
        List<String> elements = executor.elements(state);
        if (elements.size() != values.length) {
            throw new ModelException(
                    "'" + state + "' has " + elements.size() + " elements, but an action gives it " + values.length);
        }
        for (int i = 0; i < values.length; i++) {
            executor.set(lane, elements.get(i), values[i]);
        }
    }

    @Override
    public RandomGenerator random() {
        if (random == null) {
            // Mixed twice, so that neighbouring seeds and neighbouring runs share no stream.
            long mixedSeed = new SplittableRandom(seed).nextLong();
            long seedOfRun = new SplittableRandom(mixedSeed + run).nextLong();
            random = new SplittableRandom(seedOfRun);
        }
        return random;
    }

    @Override
    public void log(String name, double... values) {
        Samples samples = logs.computeIfAbsent(name, unused -> new Samples(values.length, 0));
        if (samples.width() != values.length) {
            throw new ModelException("an action logs " + values.length + " values as '" + name + "' at t = " + time()
                    + ", which had " + samples.width());
        }
        int offset = samples.add(time());
        System.arraycopy(values, 0, samples.values(), offset, values.length);
    }

    @Override
    @SuppressWarnings("unchecked") // A name that is asked for as two types fails where it is used.
    public <T> T memory(String name, Supplier<T> factory) {
        return (T) memories.computeIfAbsent(name, unused -> factory.get());
    }

    @Override
    public void stop(String reason) {
        if (stopReason == null) {
            stopReason = reason;
        }
    }
}
