package dev.costate.cli;

import dev.costate.formats.FormatException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import jdk.jshell.tool.JavaShellToolBuilder;
import picocli.CommandLine.Model.CommandSpec;

/** {@code costate shell}. Snippets run in this JVM, so they have its flags. */
final class ShellCommand implements Command {
    private static final String IMPORTS = """
            import dev.costate.adjoint.*;
            import dev.costate.autodiff.*;
            import dev.costate.controllers.*;
            import dev.costate.ode.*;
            import dev.costate.physics.rigid.*;
            import dev.costate.training.*;
            import dev.costate.workbench.*;
            import static dev.costate.autodiff.Functions.*;
            """;

    @Override
    public String summary() {
        return "Start JShell with the library imported.";
    }

    @Override
    public String example() {
        return "< snippets.jsh";
    }

    @Override
    public void declare(CommandSpec spec) {
        spec.usageMessage()
                .description(summary(), "Snippets may also be piped in. It starts with:%n" + IMPORTS.strip());
    }

    @Override
    public int run() {
        if (ModuleLayer.boot().findModule("jdk.jshell").isEmpty()) {
            throw new FormatException("shell", "this Java has no JShell; it needs a JDK");
        }
        try {
            Path imports = Files.createTempFile("costate", ".jsh");
            imports.toFile().deleteOnExit();
            Files.writeString(imports, IMPORTS);
            return start(imports);
        } catch (Exception failure) {
            throw new FormatException("shell", "JShell cannot start: " + failure);
        }
    }

    @SuppressWarnings("SystemConsoleNull")
    private static int start(Path imports) throws Exception {
        List<String> arguments = new ArrayList<>(List.of("--execution", "local"));
        arguments.addAll(List.of("--class-path", System.getProperty("java.class.path")));
        arguments.addAll(List.of("--startup", "DEFAULT", "--startup", imports.toString()));
        JavaShellToolBuilder shell = JavaShellToolBuilder.builder();
        if (System.console() == null) {
            // Piped input gets no prompts or echo, and stays out of the user's history.
            arguments.add("-");
            shell = shell.persistence(new HashMap<>());
        }
        return shell.start(arguments.toArray(new String[0]));
    }
}
