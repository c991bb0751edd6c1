package dev.costate.formats;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a job from writing over what it has read. While a guard is open, {@link OutputFiles} refuses to replace any file
 * that the same thread has read through {@link TextFiles}, under whatever name or link. Without a guard nothing is
 * refused, so a program may read a file, change it and save it again.
 *
 * <pre>{@code
 * var guard = InputGuard.open();
 * try (guard) {
 *     OutputFiles.write(output, summarise(DataTable.read(input)));
 * }
 * }</pre>
 */
public final class InputGuard implements AutoCloseable {
    private static final ThreadLocal<@Nullable InputGuard> OPEN = new ThreadLocal<>();

    private final @Nullable InputGuard outer = OPEN.get();
    private final Set<Path> inputs = new LinkedHashSet<>();

    private InputGuard() {}

    /** Starts to guard the calling thread's inputs. The same thread must close the guard. */
    public static InputGuard open() {
        var guard = new InputGuard();
        if (guard.outer != null) {
            guard.inputs.addAll(guard.outer.inputs);
        }
        OPEN.set(guard);
        return guard;
    }

    /**
     * Adds an input that is not read through {@link TextFiles}, such as a binary file. Pipes and devices need no guard.
     */
    public static void protect(Path input) {
        InputGuard guard = OPEN.get();
        if (guard != null && Files.isRegularFile(input)) {
            guard.inputs.add(input);
        }
    }

    /** Lets an input be replaced after all, as when a copy of it has been kept. */
    public static void release(Path input) {
        InputGuard guard = OPEN.get();
        if (guard != null) {
            guard.inputs.removeIf(known -> isSameFile(known, input));
        }
    }

    /** Whether the open guard protects this file. */
    public static boolean isInput(Path file) {
        return inputAt(file) != null;
    }

    /**
     * Makes the check that writing would make. Call it before long work.
     *
     * @throws FormatException if the output is one of the inputs
     */
    public static void requireNoInput(Path output) {
        Path input = inputAt(output);
        if (input != null) {
            String which = input.equals(output) ? "is also an input" : "is the same file as the input " + input;
            throw new FormatException(
                    output.toString(),
                    "this output " + which + ", which it would replace; write the results elsewhere");
        }
    }

    @Override
    public void close() {
        if (outer == null) {
            OPEN.remove();
        } else {
            OPEN.set(outer);
        }
    }

    private static @Nullable Path inputAt(Path file) {
        InputGuard guard = OPEN.get();
        if (guard != null && Files.isRegularFile(file)) {
            for (Path input : guard.inputs) {
                if (isSameFile(input, file)) {
                    return input;
                }
            }
        }
        return null;
    }

    private static boolean isSameFile(Path first, Path second) {
        try {
            return Files.isSameFile(first, second);
        } catch (IOException gone) {
            // A file that does not exist cannot be replaced.
            return false;
        }
    }
}
