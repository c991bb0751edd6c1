package dev.costate.cli;

import dev.costate.autodiff.KernelMode;
import dev.costate.formats.FormatException;
import dev.costate.formats.Spelling;
import dev.costate.ode.Parameters;
import dev.costate.ode.Simulation;
import dev.costate.ode.SolveException;
import dev.costate.workbench.ModelFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** What every command on a model file takes. */
final class ModelOptions {
    private static final List<String> KERNELS = List.of("auto", "scalar", "vector");

    private final PositionalParamSpec model = Options.file(0, "MODEL", "The model file, in TOML.");
    private final OptionSpec parameters = Options.repeatable(
            "--parameters", "FILE", "Take parameter values from this JSON file. Of several, the last wins.");
    private final OptionSpec overrides = Options.repeatable(
            "--set", "KEY=VALUE", "Change a key of the model file, as in solve.rtol=1e-10. May be repeated.");
    private final OptionSpec kernel = Options.single(
            "--kernel", "MODE", String.class, "auto (default), scalar or vector. Each gives the same bits.");
    private final CommonOptions common;

    /** For a command that always writes results. */
    ModelOptions() {
        this("FOLDER", "The folder for the results. Default: out/<name>.");
    }

    ModelOptions(String outLabel, String outDescription) {
        common = new CommonOptions(outLabel, outDescription);
    }

    void declare(CommandSpec spec) {
        spec.addPositional(model);
        spec.addOption(parameters).addOption(overrides);
        common.declare(spec);
        spec.addOption(kernel);
    }

    ModelFile read(String... furtherOverrides) {
        List<String> all = new ArrayList<>(Options.values(overrides));
        all.addAll(List.of(furtherOverrides));
        String file = model.getValue();
        return ModelFile.read(Path.of(file), all);
    }

    Simulation simulation(ModelFile file) {
        file.warnings().forEach(Terminal::warn);
        return tuned(file.simulation());
    }

    Simulation tuned(Simulation simulation) {
        return common.threaded(simulation).kernelMode(kernelMode());
    }

    Parameters parameters(ModelFile file) {
        List<Path> files = new ArrayList<>();
        for (String name : Options.values(parameters)) {
            files.add(Path.of(name));
        }
        return file.parameters(files.toArray(new Path[0]));
    }

    boolean hasParameterFile() {
        return !Options.values(parameters).isEmpty();
    }

    Path file(ModelFile file, String name) {
        return common.file(file.model().name(), name);
    }

    boolean json() {
        return common.json();
    }

    @Nullable
    Path givenFolder() {
        return common.givenFolder();
    }

    Path folder(ModelFile file) {
        return common.folder(file.model().name());
    }

    /** Reports a failure that left no result. The JSON has all its keys, with null for the {@code missing} ones. */
    int failed(SolveException failure, List<String> missing, List<String> warnings, Object seconds) {
        String message = String.valueOf(failure.getMessage());
        if (json()) {
            Map<String, @Nullable Object> result = new LinkedHashMap<>();
            for (String key : missing) {
                result.put(key, null);
            }
            result.put("seconds", seconds);
            result.put("warnings", warnings);
            result.put("message", message);
            Terminal.printJson(result);
        }
        Terminal.complain(message);
        return Command.NUMERICAL_FAILURE;
    }

    private KernelMode kernelMode() {
        String name = kernel.getValue();
        if (name != null && !KERNELS.contains(name)) {
            throw new FormatException("--kernel", "unknown mode \"" + name + "\"; " + Spelling.hint(name, KERNELS));
        }
        return name == null ? KernelMode.AUTO : KernelMode.valueOf(name.toUpperCase(Locale.ROOT));
    }
}
