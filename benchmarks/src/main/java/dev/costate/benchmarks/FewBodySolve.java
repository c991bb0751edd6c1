package dev.costate.benchmarks;

import dev.costate.autodiff.Vec;
import dev.costate.autodiff.Vec3;
import dev.costate.formats.Json;
import dev.costate.formats.Node;
import dev.costate.ode.Saving;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.physics.fewbody.Body;
import dev.costate.physics.fewbody.Evolution;
import dev.costate.physics.fewbody.FewBody;
import dev.costate.physics.fewbody.Units;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Times few-body runs, and prints each setting's time and energy error as JSON. */
public final class FewBodySolve {
    private static final double[] TOLERANCES = {1e-12, 5e-13, 3e-13, 2e-13, 1e-13, 3e-14};
    private static final Units UNITS = Units.of(1, Double.POSITIVE_INFINITY);

    private FewBodySolve() {}

    /** The arguments are a reference file, the end time, the number of runs and the seconds to spend. Run i has its last body's speed scaled by 1 + i/10^5. */
    public static void main(String[] args) {
        Node file = Json.read(Path.of(args[0]));
        int runs = Integer.parseInt(args[2]);
        double[] masses = file.get("masses").asDoubles();
        Function<String, List<Vec3>> vectors = key -> file.get("states").asList().get(0).get(key).asList().stream()
                .map(row -> Vec3.of(Vec.constants(row.asDoubles())))
                .collect(Collectors.toCollection(ArrayList::new));
        Evolution evolution = Evolution.of(model -> {
                    List<Vec3> velocities = vectors.apply("velocity");
                    velocities.set(
                            masses.length - 1, velocities.get(masses.length - 1).times(model.scenario("factor")));
                    return FewBody.at(
                            UNITS,
                            IntStream.range(0, masses.length)
                                    .mapToObj(i -> Body.of(
                                            "body" + i,
                                            masses[i] * file.get("G").asDouble()))
                                    .toList(),
                            vectors.apply("position"),
                            velocities);
                })
                .over(Scenarios.grid("factor", 1, 1 + (runs - 1) * 1e-5, runs))
                .until(Double.parseDouble(args[1]))
                .saving(Saving.ends());
        Simulation simulation = evolution.simulation();
        Map<String, Supplier<Object>> solves = new LinkedHashMap<>();
        for (double tolerance : runs == 1 ? TOLERANCES : new double[] {3e-13, 1e-13}) {
            Simulation chosen = simulation.solver(
                    evolution.tolerance(tolerance).simulation().solver());
            solves.put(
                    "rkn12 " + tolerance,
                    () -> chosen.run().stream()
                            .mapToDouble(run -> run.finalValue("energyError"))
                            .sorted()
                            .toArray()[runs / 2]);
        }
        Stopwatch.print(solves, args[3]);
    }
}
