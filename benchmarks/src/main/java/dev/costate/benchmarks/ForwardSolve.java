package dev.costate.benchmarks;

import dev.costate.formats.Json;
import dev.costate.ode.Method;
import dev.costate.ode.Parameters;
import dev.costate.ode.Saving;
import dev.costate.ode.Scenarios;
import dev.costate.ode.Simulation;
import dev.costate.ode.Solver;
import dev.costate.workbench.ModelFile;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.ode.ODEIntegrator;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.nonstiff.DormandPrince54Integrator;
import org.hipparchus.ode.nonstiff.DormandPrince853Integrator;

/** Times one forward solve of the autopilot's first scenario, by Costate and by Hipparchus, and prints each setting's final state as JSON. */
public final class ForwardSolve {
    private static final double[] TOLERANCES = {1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8};
    private static final int SECONDS = 6;

    private ForwardSolve() {}

    /** The arguments are the model file and the parameter file. */
    public static void main(String[] args) {
        ModelFile file = ModelFile.read(Path.of(args[0]));
        Parameters parameters = file.parameters(Path.of(args[1]));
        Scenarios first = file.simulation().scenarios().select(0);
        Simulation simulation =
                file.simulation().over(first, file.simulation().span()).saving(Saving.ends());
        var equations = new HandWrittenAutopilot(parameters, first.value(0, "command"));
        var start = new ODEState(
                0,
                new double[] {first.value(0, "h0"), first.value(0, "V0"), first.value(0, "alpha0"), 0, 0, 0, 0, 0, 0});
        Function<ODEIntegrator, Supplier<Object>> theirs =
                integrator -> () -> integrator.integrate(equations, start, 3).getPrimaryState();
        Map<String, Supplier<Object>> solves = new LinkedHashMap<>();
        for (double rtol : TOLERANCES) {
            for (Method method : List.of(Method.tsit5(), Method.vern7())) {
                Simulation chosen = simulation.solver(Solver.of(method).tolerances(rtol, rtol / 100));
                solves.put(
                        "Costate " + method.name() + " " + rtol,
                        () -> file.model().stateNames().stream()
                                .mapToDouble(chosen.run(parameters).get(0)::finalValue)
                                .toArray());
            }
            solves.put(
                    "Hipparchus DormandPrince54 " + rtol,
                    theirs.apply(new DormandPrince54Integrator(0, 0.05, rtol / 100, rtol)));
            solves.put(
                    "Hipparchus DormandPrince853 " + rtol,
                    theirs.apply(new DormandPrince853Integrator(0, 0.05, rtol / 100, rtol)));
        }
        Object reference = theirs.apply(new DormandPrince853Integrator(0, 0.05, 1e-14, 1e-13))
                .get();
        solves.values().removeIf(ForwardSolve::fails);
        System.out.println(Json.compact(Map.of("reference", reference, "settings", Stopwatch.time(solves, SECONDS))));
    }

    private static boolean fails(Supplier<Object> solve) {
        try {
            return !Arrays.stream((double[]) solve.get()).allMatch(Double::isFinite);
        } catch (MathRuntimeException failure) {
            return true;
        }
    }
}
