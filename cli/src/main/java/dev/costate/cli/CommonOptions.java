package dev.costate.cli;

import dev.costate.formats.FormatException;
import dev.costate.formats.InputGuard;
import dev.costate.formats.OutputFiles;
import dev.costate.ode.Simulation;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** What every command that computes takes. */
final class CommonOptions {
    private final OptionSpec json =
            Options.flag("--json", "Print one JSON object, and nothing else, on standard output.");
    private final OptionSpec threads =
            Options.single("--threads", "N", Integer.class, "Default: all cores. Any count gives the same bits.");
    private final OptionSpec out;

    CommonOptions(String outDescription) {
        this("FOLDER", outDescription);
    }

    CommonOptions(String outLabel, String outDescription) {
        out = Options.single("--out", outLabel, String.class, outDescription);
    }

    void declare(CommandSpec spec) {
        spec.addOption(json).addOption(out).addOption(threads);
    }

    boolean json() {
        return Options.isSet(json);
    }

    /** Prints the object under {@code --json}, and else the text. */
    void print(Map<String, ? extends @Nullable Object> object, String text) {
        if (json()) {
            Terminal.printJson(object);
        } else {
            Terminal.print(text);
        }
    }

    int threads() {
        return Options.count(threads, Runtime.getRuntime().availableProcessors());
    }

    /**
     * Where a command whose result is one file writes it. The folder is proved writable, and the file is none of the
     * inputs read so far.
     *
     * @param name of the default folder
     * @param file the name of the file, unless {@code --out} gives one
     */
    Path file(String name, String file) {
        Path given = givenFolder();
        Path path = given == null || Files.isDirectory(given) ? folder(name).resolve(file) : given;
        if (!Files.exists(path) || Files.isRegularFile(path, LinkOption.NOFOLLOW_LINKS)) {
            OutputFiles.prepareFolder(path.toAbsolutePath().resolveSibling(""));
        }
        InputGuard.requireNoInput(path);
        return path;
    }

    Simulation threaded(Simulation simulation) {
        return simulation.threads(Options.count(threads, simulation.threads()));
    }

    @Nullable
    Path givenFolder() {
        String given = out.getValue();
        if (given != null && given.isEmpty()) {
            throw new FormatException("--out", "the folder's name is empty");
        }
        return given == null ? null : Path.of(given);
    }

    /** The given folder, or else the default one for a name. */
    Path folder(String name) {
        Path given = givenFolder();
        return given == null ? Path.of("out", OutputFiles.safeName(name)) : given;
    }
}
