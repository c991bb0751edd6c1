package dev.costate.cli;

import dev.costate.formats.FormatException;
import dev.costate.formats.OutputFiles;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A folder proved writable before the work starts. If the work leaves nothing in it, closing takes it away again. */
final class OutputFolder implements AutoCloseable {
    static final String PARAMETERS = "parameters.json";
    static final String GRADIENT = "gradient.json";
    static final String LOSS = "loss.csv";
    static final String TRAJECTORIES = "trajectories.csv";
    static final String RESIDUALS = "residuals.csv";
    static final String CHECKPOINT = "checkpoint.bin";
    static final String REPORT = "report.html";

    private final Path folder;
    private final List<String> files;
    private final List<File> created = new ArrayList<>();

    OutputFolder(Path folder, String... files) {
        this.folder = folder;
        this.files = List.of(files);
        for (String name : files) {
            if (Files.isDirectory(file(name))) {
                throw new FormatException(file(name).toString(), "cannot write results here: it is a folder");
            }
        }
        for (Path path = folder.toAbsolutePath();
                path != null && Files.notExists(path, LinkOption.NOFOLLOW_LINKS);
                path = path.getParent()) {
            created.add(path.toFile());
        }
        OutputFiles.prepareFolder(folder);
    }

    Path file(String name) {
        return folder.resolve(name);
    }

    String summary() {
        return "Wrote " + String.join(", ", files) + " in " + folder + "\n";
    }

    @Override
    public void close() {
        for (File deepest : created) {
            // Only an empty folder can be deleted.
            if (!deepest.delete()) {
                return;
            }
        }
    }
}
