package dev.costate.benchmarks;

import dev.costate.ode.Saving;
import dev.costate.ode.Simulation;
import dev.costate.physics.fewbody.Units;
import dev.costate.physics.secular.Secular;
import dev.costate.physics.secular.Triple;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Times the kozai package's default triple, and prints each tolerance's time and final eccentricity as JSON. The arguments are the years and the seconds to spend. */
public final class SecularSolve {
    private SecularSolve() {}

    public static void main(String[] args) {
        Simulation simulation = Secular.untracked(
                        List.of(Triple.standard().with("m2", 0.5).units(Units.named("kozai"))),
                        Double.parseDouble(args[0]))
                .saving(Saving.ends());
        Map<String, Supplier<Object>> jobs = new LinkedHashMap<>();
        for (double tolerance : new double[] {1e-6, 3e-7, 1e-7, 1e-8, 1e-9, 1e-10, 1e-11, 1e-14}) {
            Simulation chosen = simulation.solver(simulation.solver().tolerances(tolerance, tolerance));
            jobs.put(
                    chosen.solver().method() + " " + tolerance,
                    () -> chosen.run().get(0).finalValue("now.e1"));
        }
        Stopwatch.print(jobs, args[1]);
    }
}
