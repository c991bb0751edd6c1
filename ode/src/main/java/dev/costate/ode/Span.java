package dev.costate.ode;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** The times between which a model runs. The stop may lie before the start. */
public final class Span implements Serializable {
    private final double start;
    private final double stop;
    private final @Nullable String stopName;

    private Span(double start, double stop, @Nullable String stopName) {
        if (!Double.isFinite(stop - start)) {
            throw new ModelException("a span needs finite times, not " + start + " to " + stop);
        }
        this.start = start;
        this.stop = stop;
        this.stopName = stopName;
    }

    public static Span of(double start, double stop) {
        return new Span(start, stop, null);
    }

    /** A span that each run ends at its own time, the scenario value of this name. */
    public static Span of(double start, String stopName) {
        return new Span(start, start, stopName);
    }

    public double start() {
        return start;
    }

    public double stop(Scenarios scenarios, int run) {
        return stopName == null ? stop : scenarios.value(run, stopName);
    }
}
