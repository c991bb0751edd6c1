package dev.costate.cli;

import static dev.costate.cli.OutputFolder.CHECKPOINT;
import static dev.costate.cli.OutputFolder.GRADIENT;
import static dev.costate.cli.OutputFolder.LOSS;
import static dev.costate.cli.OutputFolder.PARAMETERS;
import static dev.costate.cli.OutputFolder.REPORT;
import static dev.costate.cli.OutputFolder.RESIDUALS;
import static dev.costate.cli.OutputFolder.TRAJECTORIES;

import dev.costate.formats.FormatException;
import dev.costate.formats.InputGuard;
import dev.costate.formats.OutputFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The copy of a trained or fitted result, in the subfolder {@code earlier-N}, that is made before another job writes
 * over any of it. The originals stay until they are replaced, so scripts find them where they were written.
 */
final class EarlierResult {
    private static final String PREFIX = "earlier-";

    /** These tell one result from another. They are copied last, so a copy that has them is complete. */
    private static final List<String> ESSENTIALS = List.of(GRADIENT, CHECKPOINT, PARAMETERS);

    private static final List<String> FILES =
            List.of(TRAJECTORIES, REPORT, RESIDUALS, LOSS, GRADIENT, CHECKPOINT, PARAMETERS);

    private final Path folder;
    private final Path copy;
    private final List<String> copied = new ArrayList<>();

    private EarlierResult(Path folder, Path copy) {
        this.folder = folder;
        this.copy = copy;
    }

    /** Keeps the folder's result if writing these files would spoil it. Gives null if there is no need. */
    static @Nullable EarlierResult keep(Path folder, List<String> outputs, boolean resumes) {
        boolean needsCopy = resumes ? holds(folder, PARAMETERS) : isAtRisk(folder, outputs);
        if (!needsCopy) {
            return null;
        }
        try {
            int latest = latestNumber(folder);
            List<String> needed = resumes ? List.of(PARAMETERS) : ESSENTIALS;
            if (latest > 0 && holdSame(folder, folder.resolve(PREFIX + latest), needed)) {
                return null;
            }
            var earlier = new EarlierResult(folder, createNumbered(folder, latest + 1));
            earlier.copyFiles();
            return earlier;
        } catch (IOException | UncheckedIOException failure) {
            var refusal = new FormatException(
                    folder.toString(),
                    "cannot keep the earlier result that is here (" + failure.getMessage()
                            + "); move it away, or write the results elsewhere");
            refusal.initCause(failure);
            throw refusal;
        }
    }

    Path place() {
        return copy;
    }

    /** Whether the folder holds just what was copied, as after a job that failed or gave the same bytes again. */
    boolean isRedundant() {
        try {
            return holdSame(folder, copy, copied);
        } catch (IOException unreadable) {
            return false;
        }
    }

    void discard() {
        for (String name : copied) {
            var unused = copy.resolve(name).toFile().delete();
        }
        var unused = copy.toFile().delete();
    }

    private static boolean isAtRisk(Path folder, List<String> outputs) {
        boolean trained = holds(folder, CHECKPOINT)
                || (holds(folder, PARAMETERS) && (holds(folder, LOSS) || holds(folder, RESIDUALS)));
        for (String name : outputs) {
            boolean isWorthKeeping = switch (name) {
                case PARAMETERS, CHECKPOINT -> true;
                case GRADIENT -> InputGuard.isInput(folder.resolve(name));
                default -> trained && FILES.contains(name);
            };
            if (isWorthKeeping && holds(folder, name)) {
                return true;
            }
        }
        return false;
    }

    private void copyFiles() {
        try {
            for (String name : FILES) {
                if (holds(folder, name)) {
                    OutputFiles.copy(folder.resolve(name), copy.resolve(name));
                    copied.add(name);
                }
            }
        } catch (UncheckedIOException failure) {
            discard();
            throw failure;
        }
    }

    private static int latestNumber(Path folder) throws IOException {
        int latest = 0;
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
            for (Path entry : entries) {
                String name = String.valueOf(entry.getFileName());
                if (name.matches(PREFIX + "[0-9]{1,9}")) {
                    latest = Math.max(latest, Integer.parseInt(name.substring(PREFIX.length())));
                }
            }
        }
        return latest;
    }

    private static Path createNumbered(Path folder, int first) throws IOException {
        int number = first;
        while (true) {
            try {
                return Files.createDirectory(folder.resolve(PREFIX + number));
            } catch (FileAlreadyExistsException taken) {
                // Another job was quicker.
                number++;
            }
        }
    }

    /** Whether each of these files that the folder has is in the other folder too, with the same bytes. */
    private static boolean holdSame(Path folder, Path other, List<String> names) throws IOException {
        for (String name : names) {
            if (holds(folder, name)
                    && (!holds(other, name) || Files.mismatch(folder.resolve(name), other.resolve(name)) >= 0)) {
                return false;
            }
        }
        return true;
    }

    private static boolean holds(Path folder, String name) {
        return Files.isRegularFile(folder.resolve(name));
    }
}
