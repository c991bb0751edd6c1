package dev.costate.cli;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** {@code costate run}. The script runs in this JVM, so it has its flags, class path, streams and exit status. */
final class RunCommand implements Command {
    /** What {@code java} returns for an uncaught exception. */
    private static final int SCRIPT_THREW = 1;

    private final PositionalParamSpec script = Options.file(0, "SCRIPT.java", "A Java source file with a main method.");
    private final PositionalParamSpec arguments = PositionalParamSpec.builder()
            .index("1..*")
            .arity("0..*")
            .paramLabel("ARGUMENT")
            .type(List.class)
            .auxiliaryTypes(String.class)
            .description("Everything after the script is passed to it, options included.")
            .build();

    @Override
    public String summary() {
        return "Run a one-file Java script with the library on its class path.";
    }

    @Override
    public String example() {
        return "examples/MarsDescent.java";
    }

    @Override
    public void declare(CommandSpec spec) {
        spec.parser().stopAtPositional(true);
        spec.addPositional(script).addPositional(arguments);
    }

    @Override
    public int run() {
        String file = script.getValue();
        Method main = ScriptLoader.compile(Path.of(file));
        System.setProperty("costate.script", Path.of(file).toAbsolutePath().toString());
        Thread thread = Thread.currentThread();
        ClassLoader earlier = thread.getContextClassLoader();
        thread.setContextClassLoader(main.getDeclaringClass().getClassLoader());
        try {
            main.setAccessible(true);
            main.invoke(null, (Object) Options.values(arguments).toArray(new String[0]));
            return DONE;
        } catch (InvocationTargetException | ExceptionInInitializerError wrapper) {
            // The trace points into the user's own code.
            thread.getUncaughtExceptionHandler()
                    .uncaughtException(thread, Objects.requireNonNullElse(wrapper.getCause(), wrapper));
            return SCRIPT_THREW;
        } catch (IllegalAccessException impossible) {
            throw new LinkageError("main was made accessible", impossible);
        } finally {
            thread.setContextClassLoader(earlier);
        }
    }
}
