package dev.costate.cli;

import dev.costate.formats.FormatException;
import dev.costate.formats.InputGuard;
import dev.costate.formats.OutputFiles;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The folder for a job's results. Before the work starts, it is proved writable and free of clashes with the inputs.
 *
 * <p>No trained or fitted result is lost in it. One that is there already is kept as an {@link EarlierResult}. While
 * one is being made, other jobs write to a subfolder {@code parallel-N}. If the work leaves nothing in a new folder,
 * closing takes it away again.
 */
final class OutputFolder implements AutoCloseable {
    static final String PARAMETERS = "parameters.json";
    static final String GRADIENT = "gradient.json";
    static final String LOSS = "loss.csv";
    static final String TRAJECTORIES = "trajectories.csv";
    static final String RESIDUALS = "residuals.csv";
    static final String CHECKPOINT = "checkpoint.bin";
    static final String REPORT = "report.html";

    private final List<String> files;
    private final boolean resumes;
    private final Deque<File> createdDeepestFirst = new ArrayDeque<>();
    private final List<String> warnings = new ArrayList<>();
    private Path folder;
    private boolean readyToWrite;
    private @Nullable FolderLock lock;
    private @Nullable EarlierResult earlier;

    OutputFolder(Path folder, String... files) {
        this(folder, false, files);
    }

    /**
     * @param resumes whether the job goes on from the checkpoint that is there, and so loses nothing by replacing it
     */
    OutputFolder(Path folder, boolean resumes, String... files) {
        this.resumes = resumes;
        this.folder = folder;
        this.files = List.of(files);
        try {
            noteMissingFolders(folder.toAbsolutePath());
            OutputFiles.prepareFolder(folder);
            for (String name : files) {
                requireReplaceable(name);
            }
            if (this.files.contains(PARAMETERS)) {
                lock = FolderLock.tryTake(folder);
                makeReady(lock == null);
            }
        } catch (FormatException refusal) {
            close();
            throw refusal;
        }
    }

    /**
     * Where to write a file. Ask only when the results are there, since another job may come to the folder meanwhile.
     */
    synchronized Path file(String name) {
        if (!readyToWrite) {
            makeReady(FolderLock.isTaken(folder));
        }
        return folder.resolve(name);
    }

    /** What the user must know about where the results went. */
    List<String> warnings() {
        return List.copyOf(warnings);
    }

    String summary() {
        String written = "Wrote " + String.join(", ", files) + " in " + folder + "\n";
        if (earlier == null || earlier.isRedundant()) {
            return written;
        }
        return written + "Kept the earlier result in " + earlier.place() + "\n";
    }

    @Override
    public void close() {
        if (earlier != null && lock != null && earlier.isRedundant()) {
            earlier.discard();
        }
        if (lock != null) {
            lock.close();
        }
        for (File created : createdDeepestFirst) {
            // Only an empty folder can be deleted.
            if (!created.delete()) {
                return;
            }
        }
    }

    private void noteMissingFolders(@Nullable Path path) {
        if (path != null && Files.notExists(path, LinkOption.NOFOLLOW_LINKS)) {
            noteMissingFolders(path.getParent());
            noteCreated(path);
        }
    }

    private void noteCreated(Path path) {
        createdDeepestFirst.push(path.toFile());
        // Ctrl-C ends the job without closing this.
        path.toFile().deleteOnExit();
    }

    private void requireReplaceable(String name) {
        Path file = folder.resolve(name);
        if (Files.isDirectory(file)) {
            throw new FormatException(file.toString(), "cannot write results here: it is a folder");
        }
        if (!isParameterFile(name)) {
            InputGuard.requireNoInput(file);
        }
    }

    /**
     * Whether an output may also be an input. A job may start from the parameters of the one before it, since a copy of
     * them is kept. That does not hold for a link, which leads to some other file.
     */
    private boolean isParameterFile(String name) {
        return (name.equals(PARAMETERS) || name.equals(GRADIENT)) && !Files.isSymbolicLink(folder.resolve(name));
    }

    private void makeReady(boolean inUse) {
        if (inUse) {
            moveAside();
        } else {
            earlier = EarlierResult.keep(folder, files, resumes);
            for (String name : files) {
                if (isParameterFile(name)) {
                    InputGuard.release(folder.resolve(name));
                }
            }
        }
        readyToWrite = true;
    }

    private void moveAside() {
        if (resumes) {
            throw new FormatException(
                    folder.toString(), "another job is still training or fitting here; resume when it has ended");
        }
        Path wanted = folder;
        folder = createParallelFolder(wanted);
        noteCreated(folder);
        String warning = "another job is training or fitting in " + wanted + ", so these results go to " + folder;
        warnings.add(warning);
        Terminal.warn(warning);
    }

    private static Path createParallelFolder(Path parent) {
        int number = 1;
        while (true) {
            try {
                return Files.createDirectory(parent.resolve("parallel-" + number));
            } catch (FileAlreadyExistsException taken) {
                // It holds the results of yet another job.
                number++;
            } catch (IOException failure) {
                var refusal = new FormatException(parent.toString(), "another job is writing its results here");
                refusal.initCause(failure);
                throw refusal;
            }
        }
    }
}
