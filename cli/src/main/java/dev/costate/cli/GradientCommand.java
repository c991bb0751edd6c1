package dev.costate.cli;

import static dev.costate.cli.OutputFolder.GRADIENT;

import dev.costate.adjoint.Gradient;
import dev.costate.adjoint.GradientCheck;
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
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** {@code costate gradient}. */
final class GradientCommand implements Command {
    private final ModelOptions options =
            new ModelOptions("FOLDER", "Also write the parameters, cost and gradient to gradient.json in this folder.");
    private final OptionSpec repeat =
            Options.single("--repeat", "N", Integer.class, "Evaluate N times and time each, to see the warm speed.");

    private final OptionSpec check =
            Options.flag("--check", "Also compare the gradient with finite differences of a stricter solve.");
    private final ClusterOption cluster = new ClusterOption();

    @Override
    public void close() {
        cluster.close();
    }

    @Override
    public String summary() {
        return "Print the cost of a model file and its gradient.";
    }

    @Override
    public String example() {
        return "examples/autopilot.toml --check";
    }

    @Override
    public void declare(CommandSpec spec) {
        options.declare(spec);
        cluster.declare(spec);
        spec.addOption(repeat).addOption(check);
    }

    @Override
    public int run() {
        int repeats = Options.count(repeat, 1);
        ModelFile file = options.read();
        Objective objective = Objective.of(cluster.apply(options.simulation(file)), file.cost())
                .adjoint(file.adjoint());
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

            Map<String, Object> derivatives = ParameterFile.byName(gradient.parameters());
            derivatives.keySet().removeIf(parameters::isFrozen);
            Map<String, Object> result = new LinkedHashMap<>();
            result.put("cost", gradient.cost());
            result.put("gradient", derivatives);
            if (folder != null) {
                ParameterFile.write(folder.file(GRADIENT), parameters, result);
            }
            result.put("kernel", Terminal.kernel(gradient.vectorised()));
            result.put("seconds", seconds);
            result.put("adjoint", file.adjoint().name());
            List<String> warnings = new ArrayList<>(file.warnings());
            warnings.addAll(folder == null ? List.of() : folder.warnings());
            warnings.addAll(gradient.warnings());
            result.put("warnings", warnings);
            gradient.warnings().forEach(Terminal::warn);
            GradientCheck compared = Options.isSet(check) ? GradientCheck.of(objective, parameters) : null;
            if (compared != null) {
                result.put("check", json(compared));
            }
            if (options.json()) {
                Terminal.printJson(result);
            } else {
                Terminal.print(text(gradient, derivatives, seconds)
                        + (compared == null ? "" : text(compared))
                        + (folder == null ? "" : folder.summary()));
            }
            if (compared != null && !compared.passed()) {
                Terminal.complain("the gradient differs from finite differences by " + Terminal.brief(compared.error())
                        + "; " + adviceOnFailedCheck(objective, file));
                return NUMERICAL_FAILURE;
            }
            return DONE;
        } catch (SolveException failure) {
            return options.failed(failure, List.of("cost", "gradient", "kernel"), file.warnings(), seconds);
        }
    }

    private static String adviceOnFailedCheck(Objective objective, ModelFile file) {
        boolean fixedSteps = objective.simulation().solver().fixedStep() > 0;
        if (fixedSteps && !file.adjoint().name().equals("discrete")) {
            return "with fixed steps, only solve.adjoint = \"discrete\" differentiates the steps themselves";
        }
        return "the solve may be too loose, so try a smaller solve.rtol or solve.max_step;"
                + " or the cost may have a kink or a jump here";
    }

    private static String text(Gradient gradient, Map<String, Object> derivatives, List<Double> seconds) {
        var text = new StringBuilder("cost = " + Terminal.brief(gradient.cost()) + "\ngradient:\n");
        derivatives.forEach((name, derivative) -> text.append("  " + name + describe(derivative) + "\n"));
        if (derivatives.isEmpty()) {
            text.append("  no parameter is free to change\n");
        }
        String fastest = Terminal.seconds(Collections.min(seconds));
        if (seconds.size() == 1) {
            text.append("Took " + fastest + "; the kernel was ");
        } else {
            text.append("The fastest of " + seconds.size() + " took " + fastest + "; the last kernel was ");
        }
        return text + Terminal.kernel(gradient.vectorised()) + "\n";
    }

    private static Map<String, ?> json(GradientCheck check) {
        Map<String, Object> entries = new LinkedHashMap<>();
        for (var entry : check.entries()) {
            Map<String, Object> numbers =
                    Map.of("gradient", entry.gradient(), "difference", entry.difference(), "error", entry.error());
            entries.put(entry.name(), new TreeMap<>(numbers));
        }
        return new TreeMap<>(Map.of("passed", check.passed(), "error", check.error(), "parameters", entries));
    }

    private static String text(GradientCheck check) {
        var text = new StringBuilder("check " + (check.passed() ? "passed" : "failed")
                + "; the gradient, and finite differences of a stricter solve:\n");
        for (var entry : check.entries()) {
            text.append(String.format(
                    Locale.ROOT,
                    "  %s: %s and %s (error %.1e)\n",
                    entry.name(),
                    Terminal.brief(entry.gradient()),
                    Terminal.brief(entry.difference()),
                    entry.error()));
        }
        return text.toString();
    }

    /** A single number is shown, and of an array only the range. */
    private static String describe(Object derivative) {
        if (derivative instanceof Double scalar) {
            return " = " + Terminal.brief(scalar);
        }
        double[][] rows = derivative instanceof double[] vector ? new double[][] {vector} : (double[][]) derivative;
        DoubleSummaryStatistics all =
                Arrays.stream(rows).flatMapToDouble(Arrays::stream).summaryStatistics();
        return all.getCount() == 1
                ? describe(all.getMin())
                : ": " + all.getCount() + " values from " + Terminal.brief(all.getMin()) + " to "
                        + Terminal.brief(all.getMax());
    }
}
