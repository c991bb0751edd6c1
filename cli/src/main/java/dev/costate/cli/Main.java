package dev.costate.cli;

import dev.costate.formats.FormatException;
import dev.costate.formats.InputGuard;
import dev.costate.formats.Spelling;
import dev.costate.ode.ModelException;
import dev.costate.ode.SolveException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code costate} command. */
public final class Main {
    private static final List<String> COMMANDS = List.of(
            "simulate",
            "gradient",
            "train",
            "fit",
            "export",
            "robot",
            "nbody",
            "triple",
            "precess",
            "spins",
            "remnant",
            "waveform",
            "run",
            "shell");
    private static final String COMPLETION = "Print the script that completes commands and options in bash and zsh.";
    private static final String COMPLETION_HELP =
            "Usage: costate completion\n" + COMPLETION + "\n\nExample:\n  source <(costate completion)\n";
    private static final int HELP_WIDTH = 100;

    private Main() {}

    public static void main(String[] args) {
        int status = execute(args);
        // Returning lets a script's own threads finish.
        if (status != Command.DONE) {
            System.exit(status);
        }
    }

    /** Runs a command line on the standard streams, and returns its exit status. */
    public static int execute(String... args) {
        try {
            return dispatch(args);
        } catch (FormatException | ModelException | UncheckedIOException | InvalidPathException refusal) {
            Terminal.complain(String.valueOf(refusal.getMessage()));
        } catch (SolveException failure) {
            Terminal.complain(String.valueOf(failure.getMessage()));
            return Command.NUMERICAL_FAILURE;
        } catch (OutOfMemoryError exhausted) {
            Terminal.complain(outOfMemory(exhausted));
        }
        return Command.BAD_INPUT;
    }

    /** The advice depends on where the memory ran out. The JVM does not always record that. */
    private static String outOfMemory(OutOfMemoryError exhausted) {
        boolean compiling = Arrays.stream(exhausted.getStackTrace())
                .anyMatch(frame -> frame.getClassName().startsWith("dev.costate.autodiff."));
        String advice = compiling
                ? " while compiling the model's formulas; shorten the longest formula, as by putting a long sum of one"
                        + " variable in a table, use smaller networks"
                : "; use shorter formulas or a smaller model, fewer scenarios, or fewer saved points (solve.save_every)";
        return "out of memory with a heap of " + (Runtime.getRuntime().maxMemory() >> 20) + " MB" + advice
                + ", or enlarge the heap, as in JAVA_OPTS=-Xmx8g";
    }

    private static int dispatch(String[] args) {
        if (args.length == 0) {
            System.err.print(overview());
            return Command.BAD_INPUT;
        }
        if (List.of("--help", "-h", "help").contains(args[0])) {
            Terminal.print(overview());
            return Command.DONE;
        }
        if (List.of("--version", "-V").contains(args[0])) {
            Terminal.print("costate " + version() + "\n");
            return Command.DONE;
        }
        if (args[0].equals("completion")) {
            boolean wantsHelp = args.length > 1 && List.of("--help", "-h").contains(args[1]);
            Terminal.print(wantsHelp ? COMPLETION_HELP : completion());
            return Command.DONE;
        }
        Command command = command(args[0]);
        CommandLine parser = parser(args[0], command);
        try {
            if (parser.parseArgs(Arrays.copyOfRange(args, 1, args.length)).isUsageHelpRequested()) {
                Terminal.print(parser.getUsageMessage(Ansi.OFF));
                return Command.DONE;
            }
        } catch (ParameterException mistake) {
            throw new FormatException(args[0], explain(mistake, parser.getCommandSpec()));
        }
        try (command) {
            // A user's own program may well read a file and save it again.
            boolean runsUserCode = command instanceof RunCommand || command instanceof ShellCommand;
            return runsUserCode ? command.run() : runGuarded(command, parser.getCommandSpec());
        }
    }

    /** Runs a command so that none of its outputs replaces a file that it was given or has read. */
    private static int runGuarded(Command command, CommandSpec spec) {
        var guard = InputGuard.open();
        try (guard) {
            for (PositionalParamSpec argument : spec.positionalParameters()) {
                for (String file : argument.stringValues()) {
                    InputGuard.protect(Path.of(file));
                }
            }
            return command.run();
        }
    }

    private static Command command(String name) {
        return switch (name) {
            case "simulate" -> new SimulateCommand();
            case "gradient" -> new GradientCommand();
            case "train" -> new TrainCommand();
            case "fit" -> new FitCommand();
            case "export" -> new ExportCommand();
            case "robot" -> new RobotCommand();
            case "nbody" -> new NbodyCommand();
            case "triple" -> new TripleCommand();
            case "precess" -> new PrecessCommand();
            case "spins" -> new SpinsCommand();
            case "remnant" -> new RemnantCommand();
            case "waveform" -> new WaveformCommand();
            case "run" -> new RunCommand();
            case "shell" -> new ShellCommand();
            default -> throw new FormatException(name, "unknown command; " + Spelling.hint(name, COMMANDS));
        };
    }

    private static CommandLine parser(String name, Command command) {
        // Otherwise picocli looks up converters for these by reflection, at every start.
        System.setProperty("picocli.converters.excludes", "java\\.(sql|time)\\..*");
        CommandSpec spec = CommandSpec.create().name("costate " + name);
        spec.usageMessage().description(command.summary()).sortOptions(false).abbreviateSynopsis(true);
        spec.usageMessage().width(HELP_WIDTH).longOptionsMaxWidth(HELP_WIDTH / 4);
        spec.parser().expandAtFiles(false).overwrittenOptionsAllowed(true);
        spec.usageMessage().footer("%nExample:%n  costate " + name + " " + command.example());
        command.declare(spec);
        spec.addOption(OptionSpec.builder("-h", "--help")
                .usageHelp(true)
                .description("Show this help.")
                .build());
        return new CommandLine(spec);
    }

    private static String explain(ParameterException mistake, CommandSpec spec) {
        if (mistake instanceof UnmatchedArgumentException unmatched && unmatched.isUnknownOption()) {
            String option = unmatched.getUnmatched().get(0).split("=", 2)[0];
            return "unknown option " + option + "; "
                    + Spelling.hint(option, spec.optionsMap().keySet());
        }
        return mistake.getMessage() + "; see " + spec.name() + " --help";
    }

    private static String version() {
        try (InputStream text = Objects.requireNonNull(Main.class.getResourceAsStream("version.txt"))) {
            return new String(text.readAllBytes(), StandardCharsets.UTF_8).strip();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** Completes a command, then an option after a dash, and else a file. */
    private static String completion() {
        var script = new StringBuilder("""
                if [ -n "${ZSH_VERSION:-}" ]; then autoload -U +X bashcompinit && bashcompinit; fi
                _costate() {
                  local words=
                  case $COMP_CWORD:${COMP_WORDS[1]}:${COMP_WORDS[COMP_CWORD]} in
                """);
        script.append("    1:*) words='" + String.join(" ", COMMANDS) + " completion --help --version' ;;\n");
        for (String name : COMMANDS) {
            CommandSpec spec = parser(name, command(name)).getCommandSpec();
            String options = String.join(" ", spec.optionsMap().keySet());
            script.append("    *:" + name + ":-*) words='" + options + "' ;;\n");
        }
        return script + """
                  esac
                  COMPREPLY=($(compgen -W "$words" -- "${COMP_WORDS[COMP_CWORD]}"))
                }
                complete -o default -F _costate costate ./costate
                """;
    }

    private static String overview() {
        var text = new StringBuilder("Usage: costate COMMAND [OPTIONS]\n");
        text.append("Simulates, differentiates, trains and fits dynamical models.\n\n");
        for (String name : COMMANDS) {
            text.append(String.format(
                    Locale.ROOT, "  %-12s%s\n", name, command(name).summary()));
        }
        text.append("  completion  " + COMPLETION + "\n\n");
        text.append("For a command's options and an example: costate COMMAND --help.");
        text.append(" For the version: costate --version\n");
        text.append("Exit status: 0 done, 2 bad input, 3 numerical failure.\n");
        return text.toString();
    }
}
