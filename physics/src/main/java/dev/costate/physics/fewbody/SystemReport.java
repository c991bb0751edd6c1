package dev.costate.physics.fewbody;

import dev.costate.formats.Chart;
import dev.costate.formats.PathPlot;
import dev.costate.formats.ReportPage;
import dev.costate.formats.Series;
import dev.costate.ode.Model;
import dev.costate.ode.Run;
import dev.costate.ode.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** The page of a solution. */
final class SystemReport {
    private final Solution solution;
    private final Model model;
    private final Run run;
    private final Units units;
    private final DisplayUnit time;

    SystemReport(Solution solution, Model model) {
        this.solution = solution;
        this.model = model;
        run = solution.run();
        units = solution.system().units();
        time = DisplayUnit.of(units, DisplayUnit.TIMES, Arrays.stream(run.times()));
    }

    ReportPage page(Map<String, String> orbitColors) {
        ReportPage page = ReportPage.titled(model.name())
                .withFact("status", run.status().name().toLowerCase(Locale.ROOT))
                .withFact(time.label("t"), String.format(Locale.ROOT, "%.6g", run.endTime() / time.size()))
                .withFact("steps", String.valueOf(run.steps()))
                .withFact("energy error", String.format(Locale.ROOT, "%.2g", solution.energyError()));
        for (String notice : run.status() == Status.FAILED ? Set.of(run.message()) : solution.flags()) {
            page = page.withNotice(notice);
        }
        List<PathPlot> plots = new ArrayList<>(List.of(solution.plot(0, 1), solution.plot(0, 2)));
        List<String> orbits = solution.system().orbitNames();
        orbits.stream()
                .filter(orbit -> model.stateNames().contains(orbit + ".r.x"))
                .forEach(orbit -> plots.add(relative(orbit, orbitColors.getOrDefault(orbit, ""))));
        var length = DisplayUnit.of(
                units,
                DisplayUnit.LENGTHS,
                orbits.stream()
                        .limit(1)
                        .flatMapToDouble(
                                orbit -> Arrays.stream(run.signal(orbit + ".a")).limit(1)));
        List<Chart> elements = orbits.isEmpty()
                ? List.of()
                : List.of(
                        chart(
                                        length.label("a"),
                                        orbits,
                                        orbit -> length.convert(Arrays.stream(run.signal(orbit + ".a"))))
                                .withLogY(),
                        chart("e", orbits, orbit -> run.signal(orbit + ".e")),
                        chart(
                                "inclination (deg)",
                                orbits,
                                orbit -> Arrays.stream(run.signal(orbit + ".inclination"))
                                        .map(Math::toDegrees)
                                        .toArray()));
        List<Chart> spins = solution.system().bodies().stream()
                .map(Body::name)
                .filter(body -> model.stateNames().contains(body + ".spin.x"))
                .map(body -> chart(body, List.of("x", "y", "z"), axis -> run.signal(body + ".spin." + axis)))
                .toList();
        return page.withPaths("Orbits", plots)
                .withSection("Elements", elements)
                .withSection("Spins", spins)
                .withSection("Energy", List.of(chart("relative change", List.of("energyError"), run::signal)));
    }

    private PathPlot relative(String orbit, String color) {
        var unit = DisplayUnit.of(
                units,
                DisplayUnit.LENGTHS,
                Arrays.stream(run.vector(orbit + ".r")).flatMapToDouble(Arrays::stream));
        return PathPlot.of(orbit, unit.label("x"), unit.label("y"))
                .with(
                        orbit,
                        color,
                        unit.convert(Arrays.stream(run.signal(orbit + ".r.x"))),
                        unit.convert(Arrays.stream(run.signal(orbit + ".r.y"))));
    }

    private Chart chart(String title, List<String> names, Function<String, double[]> values) {
        double[] times = time.convert(Arrays.stream(run.times()));
        return Chart.of(
                title,
                time.label("t"),
                names.stream()
                        .map(name -> Series.of(name, times, values.apply(name)))
                        .toList());
    }
}
