package dev.costate.cli;

import dev.costate.ode.Event;
import dev.costate.ode.PreciseRun;
import dev.costate.ode.Run;
import dev.costate.ode.Status;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/** How a run ended, in either precision. Its values are doubles or decimals. */
record RunSummary(
        Status status,
        String message,
        long steps,
        Function<String, Number> finalValue,
        List<Map<String, Object>> events) {
    static RunSummary of(Run run) {
        return of(run, run.events());
    }

    static RunSummary of(Run run, List<Event> events) {
        return new RunSummary(
                run.status(),
                run.message(),
                run.steps(),
                run::finalValue,
                events.stream().map(event -> event(event.name(), event.time())).toList());
    }

    static RunSummary of(PreciseRun run) {
        return new RunSummary(
                run.status(),
                run.message(),
                run.steps(),
                name -> run.finalValue(name).<Number>map(value -> value).orElse(Double.NaN),
                run.events().stream()
                        .map(event -> event(event.name(), event.time()))
                        .toList());
    }

    private static Map<String, Object> event(String name, Number time) {
        return new TreeMap<>(Map.of("name", name, "t", time));
    }

    Map<String, Object> json(List<String> names) {
        Map<String, Number> values = new LinkedHashMap<>();
        for (String name : names) {
            values.put(name, finalValue.apply(name));
        }
        Map<String, Object> entry = new LinkedHashMap<>();
        entry.put("status", statusName());
        entry.put("message", message);
        entry.put("t", finalValue.apply("t"));
        entry.put("final", values);
        entry.put("events", events);
        entry.put("steps", steps);
        return entry;
    }

    /** Says so if the run failed. */
    int exitStatus() {
        if (status == Status.FAILED) {
            Terminal.complain("the run failed: " + message);
        }
        return status == Status.FAILED ? Command.NUMERICAL_FAILURE : Command.DONE;
    }

    String statusName() {
        return status.name().toLowerCase(Locale.ROOT);
    }

    String text(String name) {
        Number value = finalValue.apply(name);
        return value instanceof BigDecimal ? value.toString() : Terminal.brief(value.doubleValue());
    }
}
