package dev.costate.physics.surrogate.internal.files;

import dev.costate.formats.FormatException;
import dev.costate.physics.internal.hdf5.Hdf5;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds model files, and says what a wrong one is. */
public final class SurrogateFiles {
    private SurrogateFiles() {}

    /** A bare name that is not in the working folder is looked for on LAL_DATA_PATH. */
    public static Path locate(Path file) {
        return Files.exists(file) || file.getParent() != null
                ? file
                : onPath(Stream.empty(), file.toString()).orElse(file);
    }

    /** The first of these names in these folders or on LAL_DATA_PATH. */
    public static Optional<Path> onPath(Stream<Path> folders, String... names) {
        Stream<Path> listed = Arrays.stream(Objects.requireNonNullElse(System.getenv("LAL_DATA_PATH"), "")
                        .split(File.pathSeparator, -1))
                .filter(folder -> !folder.isEmpty())
                .map(Path::of);
        return Stream.concat(folders, listed)
                .flatMap(folder -> Arrays.stream(names).map(folder::resolve))
                .filter(Files::isRegularFile)
                .findFirst();
    }

    /** The error for a file that holds something other than the expected kind of model. */
    public static FormatException unexpected(Hdf5 root, String expected) {
        return root.error("was expected to hold " + expected + ", and holds " + describe(root.names()));
    }

    /** The times in a dataset, which must increase. */
    public static double[] increasingTimes(Hdf5 dataset, int fewest) {
        double[] times = dataset.numbers();
        if (times.length < fewest || !IntStream.range(1, times.length).allMatch(i -> times[i] > times[i - 1])) {
            throw dataset.error("must hold " + fewest + " or more times, in increasing order");
        }
        return times;
    }

    /** What a file holds, judged by the names at its root. */
    private static String describe(List<String> names) {
        if (names.contains("t_ds") || names.contains("domain")) {
            return "a waveform model";
        }
        if (names.contains("mf")) {
            return "a remnant model";
        }
        String sample = names.isEmpty() ? "nothing" : String.join(", ", names.subList(0, Math.min(5, names.size())));
        return "no model, but " + sample + "; surfinBH's regression data have the same file names as its fits";
    }
}
