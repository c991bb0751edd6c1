package dev.costate.cli;

import dev.costate.ode.Model;
import dev.costate.ode.Network;
import dev.costate.ode.SolveException;
import dev.costate.training.Fit;
import dev.costate.training.FitResult;
import dev.costate.training.Training;
import dev.costate.workbench.ModelFile;
import dev.costate.workbench.ParameterFile;
import dev.costate.workbench.ResultFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** {@code costate fit}. */
final class FitCommand implements Command {
    private final ModelOptions options = new ModelOptions();
    private final PositionalParamSpec data = Options.file(1, "DATA", "The table of measurements, such as a CSV file.");
    private final OptionSpec time =
            Options.single("--time", "COLUMN", String.class, "The table's time column. Default: t or time.");

    @Override
    public String summary() {
        return "Fit the parameters of a model file to a table; write them with residuals and a report.";
    }

    @Override
    public String example() {
        return "examples/fit/lynx-hare.toml pelts.csv";
    }

    @Override
    public void declare(CommandSpec spec) {
        options.declare(spec);
        spec.addPositional(data).addOption(time);
    }

    @Override
    public int run() {
        ModelFile file = options.read();
        String table = data.getValue();
        List<String> warnings = new ArrayList<>();
        Fit fit = file.fit(file.readData(Path.of(table)), time.getValue(), options::tuned, warnings::add)
                .from(options.parameters(file))
                .training(Training::progressBar);
        warnings.forEach(Terminal::warn);
        long started = System.nanoTime();
        try (var folder = new OutputFolder(
                options.folder(file), OutputFolder.PARAMETERS, OutputFolder.RESIDUALS, OutputFolder.REPORT)) {
            warnings.addAll(folder.warnings());
            FitResult result = runAndSave(fit, file.model(), folder.file(OutputFolder.PARAMETERS));
            warnings.addAll(result.warnings());
            ResultFiles.writeResiduals(folder.file(OutputFolder.RESIDUALS), result.residuals());
            result.report().write(folder.file(OutputFolder.REPORT));
            if (options.json()) {
                Terminal.printJson(json(result, warnings));
            } else {
                Terminal.print(text(result) + folder.summary());
            }
            result.warnings().forEach(Terminal::warn);
            result.failure().ifPresent(Terminal::complain);
            return result.failure().isPresent() ? NUMERICAL_FAILURE : DONE;
        } catch (SolveException failure) {
            List<String> missing = List.of("parameters", "standard_errors", "rss");
            return EndingOutput.failed(failure, options.json(), missing, warnings, (System.nanoTime() - started) / 1e9);
        }
    }

    private static FitResult runAndSave(Fit fit, Model model, Path parameterFile) {
        String measure = model.networks().stream().allMatch(Network::frozen) ? "rss" : "cost";
        try (var interrupted = new InterruptedFit(parameterFile, measure)) {
            FitResult result = fit.onImprovement(interrupted::improved).run();
            ParameterFile.write(parameterFile, result.parameters(), Map.of("rss", result.rss()));
            return result;
        }
    }

    private static Map<String, ?> json(FitResult result, List<String> warnings) {
        Map<String, Object> values = ParameterFile.byName(result.parameters());
        values.putAll(result.estimates());
        Map<String, Object> json = new LinkedHashMap<>();
        json.put("parameters", values);
        json.put("standard_errors", result.standardErrors());
        json.put("rss", result.rss());
        json.put("correlations", result.correlations());
        json.put("iterations", result.iterations());
        json.putAll(EndingOutput.json(result.endings(), warnings));
        result.failure().ifPresent(message -> json.put("message", message));
        return json;
    }

    private static String text(FitResult result) {
        var text = new StringBuilder("rss = " + Terminal.brief(result.rss()) + " over "
                + result.residuals().size() + " values, after " + result.iterations() + " iterations\n");
        result.estimates().forEach((name, value) -> {
            double error = result.standardErrors().getOrDefault(name, Double.NaN);
            text.append("  " + name + " = " + Terminal.brief(value) + uncertainty(error) + "\n");
        });
        return text + EndingOutput.text(result.endings());
    }

    /** A standard error is NaN where none was computed, and infinite where the data cannot determine the value. */
    private static String uncertainty(double error) {
        if (Double.isNaN(error)) {
            return "";
        }
        return Double.isFinite(error) ? String.format(Locale.ROOT, " +- %.2g", error) : " (undetermined)";
    }
}
