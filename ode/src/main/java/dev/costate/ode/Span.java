package dev.costate.ode;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** The times between which a model runs. The stop may lie before the start. */
public final class Span implements Serializable {
    private final double start;
    private final double stop;
    private final @Nullable String startName;
    private final @Nullable String stopName;

    private Span(double start, double stop, @Nullable String startName, @Nullable String stopName) {
        if (!Double.isFinite(stop - start)) {
            throw new ModelException("a span needs finite times, not " + start + " to " + stop);
        }
        this.start = start;
        this.stop = stop;
        this.startName = startName;
        this.stopName = stopName;
    }

    public static Span of(double start, double stop) {
        return new Span(start, stop, null, null);
    }

    /** A span that each run ends at its own time, the scenario value of this name. */
    public static Span of(double start, String stopName) {
        return new Span(start, start, null, stopName);
    }

    /** A span that each run starts and ends at its own times, the scenario values of these names. */
    public static Span of(String startName, String stopName) {
        return new Span(0, 0, startName, stopName);
    }

    /** The same start, and this stop for every run. */
    public Span until(double newStop) {
        return new Span(start, newStop, startName, null);
    }

    public double start(Scenarios scenarios, int run) {
        return startName == null ? start : scenarios.value(run, startName);
    }

    public double stop(Scenarios scenarios, int run) {
        return stopName == null ? stop : scenarios.value(run, stopName);
    }
}
