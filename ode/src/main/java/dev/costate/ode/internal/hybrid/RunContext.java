package dev.costate.ode.internal.hybrid;

import dev.costate.ode.Event;
import dev.costate.ode.ModelException;
import dev.costate.ode.Moment;
import dev.costate.ode.Recording;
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
    private final Effects effects;
    private final int lane;
    private final int run;
    private final long seed;
    private final List<Event> events = new ArrayList<>();
    private final List<double[]> shifts = new ArrayList<>();
    private final Map<String, Samples> logs = new LinkedHashMap<>();
    private final Map<String, Object> memories = new HashMap<>();
    private @Nullable RandomGenerator random;
    private @Nullable String stopReason;

    RunContext(Effects effects, int lane, int run, long seed) {
        this.effects = effects;
        this.lane = lane;
        this.run = run;
        this.seed = seed;
    }

    public List<Event> events() {
        return Collections.unmodifiableList(events);
    }

    public Map<String, Recording> recordings() {
        return Collections.unmodifiableMap(logs);
    }

    /** For each event, how its time moves with each perturbation of the system. */
    public List<double[]> shifts() {
        return Collections.unmodifiableList(shifts);
    }

    void add(Event event, double[] itsShifts) {
        events.add(event);
        shifts.add(itsShifts);
    }

    void forgetStop() {
        stopReason = null;
    }

    @Nullable
    String stopReason() {
        return stopReason;
    }

    @Override
    public double time() {
        return effects.time(lane);
    }

    @Override
    public int run() {
        return run;
    }

    @Override
    public double get(String name) {
        return effects.get(lane, name);
    }

    @Override
    public double[] vector(String name) {
        return effects.elements(name).stream().mapToDouble(this::get).toArray();
    }

    @Override
    public void set(String state, double... values) {
        List<String> elements = effects.elements(state);
        if (elements.size() != values.length) {
            throw new ModelException(
                    "'" + state + "' has " + elements.size() + " elements, but an action gives it " + values.length);
        }
        for (int i = 0; i < values.length; i++) {
            effects.set(lane, elements.get(i), values[i]);
        }
    }

    @Override
    public RandomGenerator random() {
        if (random == null) {
            // Mixed twice, so that neighbouring seeds and neighbouring runs share no stream.
            random = new SplittableRandom(new SplittableRandom(new SplittableRandom(seed).nextLong() + run).nextLong());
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
        stopReason = stopReason == null ? reason : stopReason;
    }
}
