package dev.costate.benchmarks;

import dev.costate.formats.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** How the Java side of a benchmark is timed. */
final class Stopwatch {
    private Stopwatch() {}

    /** Prints the timings as JSON, under "settings". */
    static void print(Map<String, Supplier<Object>> jobs, String seconds) {
        System.out.println(Json.compact(Map.of("settings", time(jobs, Double.parseDouble(seconds)))));
    }

    /** The seconds that each call takes, of as many as begin within this time. */
    static List<Double> repeat(Runnable job, double seconds) {
        List<Double> times = new ArrayList<>();
        for (long end = System.nanoTime() + Math.round(1e9 * seconds); System.nanoTime() < end; ) {
            long started = System.nanoTime();
            job.run();
            times.add((System.nanoTime() - started) / 1e9);
        }
        return times;
    }

    /** For each job, its name, its result and its shortest time. The jobs take turns, so that all meet the same machine. */
    static List<Map<String, Object>> time(Map<String, Supplier<Object>> jobs, double seconds) {
        Map<String, Double> fastest = new LinkedHashMap<>();
        Map<String, Object> results = new LinkedHashMap<>();
        for (long end = System.nanoTime() + Math.round(1e9 * seconds); System.nanoTime() < end; ) {
            jobs.forEach((name, job) -> {
                long started = System.nanoTime();
                results.put(name, job.get());
                fastest.merge(name, (System.nanoTime() - started) / 1e9, Math::min);
            });
        }
        return results.entrySet().stream()
                .map(result -> Map.of(
                        "name",
                        result.getKey(),
                        "result",
                        result.getValue(),
                        "warm",
                        fastest.getOrDefault(result.getKey(), Double.NaN)))
                .toList();
    }
}
