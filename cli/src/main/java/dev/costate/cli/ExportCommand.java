package dev.costate.cli;

import dev.costate.controllers.PolicyExport;
import dev.costate.formats.OutputFiles;
import dev.costate.workbench.ModelFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** {@code costate export}. */
final class ExportCommand implements Command {
    private final ModelOptions options =
            new ModelOptions("FILE", "The source file. Default: out/<name>/policy.c or Policy.java.");
    private final OptionSpec language = Options.single(
            "--language", "NAME", String.class, "c or java. Default: by the name of the file, or else c.");

    @Override
    public String summary() {
        return "Write a model file's trained networks as one C or Java file without dependencies.";
    }

    @Override
    public String example() {
        return "examples/autopilot.toml --parameters out/autopilot/parameters.json --language c --out autopilot.c";
    }

    @Override
    public void declare(CommandSpec spec) {
        options.declare(spec);
        spec.addOption(language);
    }

    @Override
    public int run() {
        boolean java = chosenLanguage().equals("java");
        ModelFile file = options.read();
        PolicyExport export = file.export(options.parameters(file));
        Path out = options.file(file, java ? "Policy.java" : "policy.c");
        OutputFiles.write(out, java ? export.toJava(className(out)) : export.toC());
        if (!options.hasParameterFile()) {
            Terminal.warn("without --parameters, these are the weights before training");
        }
        if (options.json()) {
            Terminal.printJson(json(export));
        } else {
            for (var function : export.signatures()) {
                Terminal.print(function.name() + ": " + function.inputs() + " -> " + function.outputs() + "\n");
            }
            Terminal.print("Wrote " + out + "\n");
        }
        return DONE;
    }

    private String chosenLanguage() {
        String implied = String.valueOf(options.givenFolder()).endsWith(".java") ? "java" : "c";
        String name = Options.orElse(language, implied).toLowerCase(Locale.ROOT);
        return Options.choice(language, name, List.of("c", "java"));
    }

    private static String className(Path source) {
        return String.valueOf(source.getFileName()).replaceFirst("\\.java$", "");
    }

    private static Map<String, ?> json(PolicyExport export) {
        List<Object> functions = new ArrayList<>();
        for (var function : export.signatures()) {
            functions.add(new TreeMap<>(
                    Map.of("name", function.name(), "inputs", function.inputs(), "outputs", function.outputs())));
        }
        return Map.of("functions", functions);
    }
}
