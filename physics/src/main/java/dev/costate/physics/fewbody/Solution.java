package dev.costate.physics.fewbody;

import dev.costate.formats.PathPlot;
import dev.costate.formats.ReportPage;
import dev.costate.ode.Event;
import dev.costate.ode.Model;
import dev.costate.ode.ModelException;
import dev.costate.ode.Run;
import dev.costate.physics.fewbody.internal.report.DisplayUnit;
import dev.costate.physics.fewbody.internal.report.SystemReport;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One run of a system, by body, axis and time. Axes 0, 1 and 2 are x, y and z. */
public final class Solution {
    private final FewBody system;
    private final Model model;
    private final Run run;

    Solution(FewBody system, Model model, Run run) {
        this.system = system;
        this.model = model;
        this.run = run;
    }

    public FewBody system() {
        return system;
    }

    /** Its status, its times and every signal, such as {@code orbit1.e} and {@code angularMomentum}. */
    public Run run() {
        return run;
    }

    /** For each saved time, the three components of a body's position. */
    public double[][] positions(String body) {
        return run.vector(body + ".position");
    }

    public double[] positions(String body, int axis) {
        return run.signal(body + ".position." + axisName(axis));
    }

    public double[][] velocities(String body) {
        return run.vector(body + ".velocity");
    }

    /** For each saved time, the angular momentum of the body's rotation. */
    public double[][] spins(String body) {
        return run.vector(body + ".spin");
    }

    /**
     * The relative change of the energy at the end. It is an error only if the evolution
     * {@link Evolution#conservesEnergy}.
     */
    public double energyError() {
        return run.finalValue("energyError");
    }

    /** What stopped the run or set a flag, in order, with the conditions that held from the start. */
    public List<Event> events() {
        Stream<Event> first = model.signalNames().stream()
                .filter(name -> name.startsWith(Bodies.AT_START) && run.finalValue(name) != 0)
                .map(name -> new Event(name.substring(Bodies.AT_START.length()), system.startTime()));
        return Stream.concat(first, run.events().stream()).toList();
    }

    /** The names of all events. */
    public Set<String> flags() {
        return events().stream().map(Event::name).collect(Collectors.toCollection(LinkedHashSet::new));
    }

    /** The paths of all bodies, on two axes. */
    public PathPlot plot(int across, int up) {
        return plot(
                system.bodies().stream().map(Body::name).toList(),
                across,
                up,
                Double.NEGATIVE_INFINITY,
                Double.POSITIVE_INFINITY);
    }

    /** The paths of some bodies between two times. */
    public PathPlot plot(List<String> bodies, int across, int up, double from, double until) {
        double[] times = run.times();
        int[] rows = IntStream.range(0, times.length)
                .filter(row -> times[row] >= from && times[row] <= until)
                .toArray();
        var unit = DisplayUnit.of(
                system.units(),
                DisplayUnit.LENGTHS,
                bodies.stream().flatMap(body -> Arrays.stream(positions(body))).flatMapToDouble(Arrays::stream));
        PathPlot plot = PathPlot.of("Paths", unit.label(axisName(across)), unit.label(axisName(up)));
        for (String name : bodies) {
            double[][] path = positions(name);
            String color = system.bodies().stream()
                    .filter(body -> body.name().equals(name))
                    .map(Body::color)
                    .findFirst()
                    .orElse("");
            plot = plot.with(
                    name,
                    color,
                    unit.convert(Arrays.stream(rows).mapToDouble(row -> path[row][across])),
                    unit.convert(Arrays.stream(rows).mapToDouble(row -> path[row][up])));
        }
        return plot;
    }

    /** A page with the paths, each orbit and its elements, the spins and the energy. */
    public ReportPage report() {
        return report(Map.of());
    }

    /** The page of the solution, with colours for the orbits by name. */
    public ReportPage report(Map<String, String> orbitColors) {
        return new SystemReport(this, model).page(orbitColors);
    }

    private static String axisName(int axis) {
        if (axis < 0 || axis > 2) {
            throw new ModelException("an axis is 0, 1 or 2, not " + axis);
        }
        return "xyz".substring(axis, axis + 1);
    }
}
