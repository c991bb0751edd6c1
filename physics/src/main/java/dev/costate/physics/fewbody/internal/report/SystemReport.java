package dev.costate.physics.fewbody.internal.report;

import dev.costate.formats.Chart;
import dev.costate.formats.PathPlot;
import dev.costate.formats.ReportPage;
import dev.costate.formats.Series;
import dev.costate.ode.Model;
import dev.costate.ode.Run;
import dev.costate.ode.Status;
import dev.costate.physics.fewbody.Body;
import dev.costate.physics.fewbody.Solution;
import dev.costate.physics.fewbody.Units;
import dev.costate.physics.fewbody.internal.motion.SystemSignals;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.DoubleStream;

/** The page of a solution. */
public final class SystemReport {
    private final Solution solution;
    private final Model model;
    private final Run run;
    private final Units units;
    private final DisplayUnit time;

    public SystemReport(Solution solution, Model model) {
        this.solution = solution;
        this.model = model;
        run = solution.run();
        units = solution.system().units();
        time = DisplayUnit.of(units, DisplayUnit.TIMES, Arrays.stream(run.times()));
    }

    public ReportPage page(Map<String, String> orbitColors) {
        boolean conserved = !model.signalNames().contains(SystemSignals.ENERGY_CHANGE);
        String energy = conserved ? "energyError" : SystemSignals.ENERGY_CHANGE;
        ReportPage page = ReportPage.titled(model.name())
                .withFact("status", run.status().name().toLowerCase(Locale.ROOT))
                .withFact(time.label("t"), String.format(Locale.ROOT, "%.6g", run.endTime() / time.size()))
                .withFact("steps", String.valueOf(run.steps()));
        if (conserved || !Double.isNaN(run.finalValue(energy))) {
            page = page.withFact(
                    conserved ? "energy error" : "relative change of the energy",
                    String.format(Locale.ROOT, "%.2g", run.finalValue(energy)));
        }
        for (String notice : run.status() == Status.FAILED ? Set.of(run.message()) : solution.flags()) {
            page = page.withNotice(notice);
        }
        return page.withPaths("Orbits", paths(orbitColors))
                .withSection("Elements", elements())
                .withSection("Spins", spins())
                .withSection("Energy", List.of(chart("relative change", List.of(energy), run::signal)));
    }

    /** Two views of all bodies, and one of each orbit whose vector is a state. */
    private List<PathPlot> paths(Map<String, String> orbitColors) {
        List<PathPlot> plots = new ArrayList<>(List.of(solution.plot(0, 1), solution.plot(0, 2)));
        for (String orbit : solution.system().orbitNames()) {
            if (model.stateNames().contains(orbit + ".r.x")) {
                plots.add(relative(orbit, orbitColors.getOrDefault(orbit, "")));
            }
        }
        return plots;
    }

    private List<Chart> elements() {
        List<String> orbits = solution.system().orbitNames();
        if (orbits.isEmpty()) {
            return List.of();
        }
        var length = DisplayUnit.of(
                units, DisplayUnit.LENGTHS, values(orbits.get(0) + ".a").limit(1));
        return List.of(
                chart(length.label("a"), orbits, orbit -> length.convert(values(orbit + ".a")))
                        .withLogY(),
                chart("e", orbits, orbit -> run.signal(orbit + ".e")),
                chart(
                        "inclination (deg)",
                        orbits,
                        orbit -> values(orbit + ".inclination")
                                .map(Math::toDegrees)
                                .toArray()));
    }

    private List<Chart> spins() {
        return solution.system().bodies().stream()
                .map(Body::name)
                .filter(body -> model.stateNames().contains(body + ".spin.x"))
                .map(body -> chart(body, List.of("x", "y", "z"), axis -> run.signal(body + ".spin." + axis)))
                .toList();
    }

    private DoubleStream values(String signal) {
        return Arrays.stream(run.signal(signal));
    }

    private PathPlot relative(String orbit, String color) {
        var unit = DisplayUnit.of(
                units,
                DisplayUnit.LENGTHS,
                Arrays.stream(run.vector(orbit + ".r")).flatMapToDouble(Arrays::stream));
        return PathPlot.of(orbit, unit.label("x"), unit.label("y"))
                .with(orbit, color, unit.convert(values(orbit + ".r.x")), unit.convert(values(orbit + ".r.y")));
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
