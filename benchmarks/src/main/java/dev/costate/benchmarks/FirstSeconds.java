package dev.costate.benchmarks;

import dev.costate.adjoint.Objective;
import dev.costate.formats.Json;
import dev.costate.ode.Parameters;
import dev.costate.workbench.ModelFile;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Times every gradient of a cold process, through the public API alone, and prints the times as JSON. */
public final class FirstSeconds {
    private FirstSeconds() {}

    /**
     * The arguments are the seconds that count as cold, the seconds of warm gradients after them, and the problem:
     * {@code chain LINKS}, {@code humanoid URDF}, or {@code file MODEL PARAMETERS [KEY=VALUE...]}.
     */
    public static void main(String[] args) {
        Objective objective;
        Parameters parameters;
        if (args[2].equals("file")) {
            ModelFile file = ModelFile.read(Path.of(args[3]), Arrays.copyOfRange(args, 5, args.length));
            objective = Objective.of(file.simulation(), file.cost()).adjoint(file.adjoint());
            parameters = file.parameters(Path.of(args[4]));
        } else {
            objective = args[2].equals("chain")
                    ? RobotProblems.chain(Integer.parseInt(args[3]))
                    : RobotProblems.humanoid(Path.of(args[3]));
            parameters = objective.simulation().model().parameters();
        }
        Runnable gradient = () -> {
            var unused = objective.gradient(parameters);
        };
        List<Double> cold = Stopwatch.repeat(gradient, Double.parseDouble(args[0]));
        List<Double> warm = Stopwatch.repeat(gradient, Double.parseDouble(args[1]));
        int scenarios = objective.simulation().scenarios().size();
        System.out.println(Json.compact(Map.of("scenarios", scenarios, "cold", cold, "warm", warm)));
    }
}
