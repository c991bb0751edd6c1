package dev.costate.cli;

import dev.costate.ode.Event;
import dev.costate.ode.PreciseRun;
import dev.costate.ode.Run;
import dev.costate.ode.Status;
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
        List<String> warnings,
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
                run.warnings(),
                run.steps(),
                run::finalValue,
                events.stream().map(event -> event(event.name(), event.time())).toList());
    }

    static RunSummary of(PreciseRun run) {
        return new RunSummary(
                run.status(),
                run.message(),
                run.warnings(),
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

    /** The command's exit status after this run. A failure is also told on standard error. */
    int exitStatus() {
        if (status != Status.FAILED) {
            return Command.DONE;
        }
        Terminal.complain("the run failed: " + message);
        return Command.NUMERICAL_FAILURE;
    }

    String statusName() {
        return status.name().toLowerCase(Locale.ROOT);
    }

    String text(String name) {
        return Terminal.number(finalValue.apply(name));
    }
}
