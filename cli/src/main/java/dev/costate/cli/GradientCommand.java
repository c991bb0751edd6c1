package dev.costate.cli;

import static dev.costate.cli.OutputFolder.GRADIENT;

import dev.costate.adjoint.Gradient;
import dev.costate.adjoint.Objective;
import dev.costate.ode.Parameters;
import dev.costate.ode.SolveException;
import dev.costate.workbench.ModelFile;
import dev.costate.workbench.ParameterFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** {@code costate gradient}. */
final class GradientCommand implements Command {
    private final ModelOptions options =
            new ModelOptions("Also write the parameters, cost and gradient to gradient.json in this folder.");
    private final OptionSpec repeat =
            Options.single("--repeat", "N", Integer.class, "Evaluate N times and time each, to see the warm speed.");

    @Override
    public String summary() {
        return "Print the cost of a model file and its gradient.";
    }

    @Override
    public void declare(CommandSpec spec) {
        options.declare(spec);
        spec.addOption(repeat);
    }

    @Override
    public int run() {
        int repeats = Options.count(repeat, 1);
        ModelFile file = options.read();
        Objective objective = Objective.of(options.simulation(file), file.cost());
        Parameters parameters = options.parameters(file);
        Path given = options.givenFolder();

        List<Double> seconds = new ArrayList<>();
        try (OutputFolder folder = given == null ? null : new OutputFolder(given, GRADIENT)) {
            Gradient gradient;
            do {
                long started = System.nanoTime();
                gradient = objective.gradient(parameters);
                seconds.add((System.nanoTime() - started) / 1e9);
            } while (seconds.size() < repeats);

            Map<String, Object> slopes = ParameterFile.byName(gradient.parameters());
            slopes.keySet().removeIf(parameters::isFrozen);
            Map<String, Object> result = new LinkedHashMap<>();
            result.put("cost", gradient.cost());
            result.put("gradient", slopes);
            if (folder != null) {
                ParameterFile.write(folder.file(GRADIENT), parameters, result);
            }
            result.put("kernel", Terminal.kernel(gradient.vectorised()));
            result.put("seconds", seconds);
            if (options.json()) {
                Terminal.printJson(result);
            } else {
                Terminal.print(text(gradient, slopes, seconds) + (folder == null ? "" : folder.summary()));
            }
            return DONE;
        } catch (SolveException failure) {
            return options.failed(failure, List.of("cost", "gradient", "kernel"), seconds);
        }
    }

    private static String text(Gradient gradient, Map<String, Object> slopes, List<Double> seconds) {
        var text = new StringBuilder("cost = " + Terminal.brief(gradient.cost()) + "\ngradient:\n");
        slopes.forEach((name, slope) -> text.append("  " + name + describe(slope) + "\n"));
        return text + (slopes.isEmpty() ? "  no parameter is free to change\n" : "")
                + (seconds.size() == 1 ? "Took " : "The fastest of " + seconds.size() + " took ")
                + Terminal.seconds(Collections.min(seconds)) + "; the " + (seconds.size() == 1 ? "" : "last ")
                + "kernel was " + Terminal.kernel(gradient.vectorised()) + "\n";
    }

    private static String describe(Object slope) {
        if (slope instanceof Double scalar) {
            return " = " + Terminal.brief(scalar);
        }
        double[][] rows = slope instanceof double[] vector ? new double[][] {vector} : (double[][]) slope;
        DoubleSummaryStatistics all =
                Arrays.stream(rows).flatMapToDouble(Arrays::stream).summaryStatistics();
        return all.getCount() == 1
                ? describe(all.getMin())
                : ": " + all.getCount() + " values from " + Terminal.brief(all.getMin()) + " to "
                        + Terminal.brief(all.getMax());
    }
}
