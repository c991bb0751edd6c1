package dev.costate.physics.surrogate;

import dev.costate.formats.FormatException;
import dev.costate.physics.internal.Hdf5;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds model files, and says what a wrong one is. */
final class ModelFiles {
    private ModelFiles() {}

    static Path locate(Path file) {
        return Files.exists(file) || file.getParent() != null
                ? file
                : onPath(Stream.empty(), file.toString()).orElse(file);
    }

    /** The first of these names in these folders or on LAL_DATA_PATH. */
    static Optional<Path> onPath(Stream<Path> folders, String... names) {
        Stream<Path> listed = Arrays.stream(Objects.requireNonNullElse(System.getenv("LAL_DATA_PATH"), "")
                        .split(File.pathSeparator, -1))
                .filter(folder -> !folder.isEmpty())
                .map(Path::of);
        return Stream.concat(folders, listed)
                .flatMap(folder -> Arrays.stream(names).map(folder::resolve))
                .filter(Files::isRegularFile)
                .findFirst();
    }

    static FormatException unexpected(Hdf5 root, String expected) {
        List<String> names = root.names();
        String found = names.contains("t_ds") || names.contains("domain")
                ? "a waveform model"
                : names.contains("mf")
                        ? "a remnant model"
                        : "no model, but "
                                + (names.isEmpty()
                                        ? "nothing"
                                        : String.join(", ", names.subList(0, Math.min(5, names.size()))))
                                + "; surfinBH's regression data have the same file names as its fits";
        return root.error("was expected to hold " + expected + ", and holds " + found);
    }
}
