package dev.costate.formats.internal.files;

import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.concurrent.ThreadLocalRandom;

/**
 * The name of a hidden file that is gone once it is closed, or once the JVM ends, as it does on Ctrl-C.
 *
 * <p>The JVM deletes such files after all shutdown hooks have run, so a hook may still save results. It also remembers
 * each name until then, which is why names are reused.
 */
public final class ScratchFile implements AutoCloseable {
    private static final String PREFIX =
            ".costate-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + "-";
    private static final BitSet NUMBERS_IN_USE = new BitSet();

    private final int number;
    private final Path path;

    private ScratchFile(Path folder, int number) {
        this.number = number;
        this.path = folder.resolve(PREFIX + number + ".tmp");
    }

    /** Reserves a name in a folder. The caller creates the file. */
    public static ScratchFile in(Path folder) throws IOException {
        var scratch = new ScratchFile(folder, reserveNumber());
        if (folder.getFileSystem().equals(FileSystems.getDefault())) {
            try {
                scratch.path.toFile().deleteOnExit();
            } catch (IllegalStateException tooLate) {
                throw new IOException("the program is ending", tooLate);
            }
        }
        return scratch;
    }

    public Path path() {
        return path;
    }

    @Override
    public void close() throws IOException {
        Files.deleteIfExists(path);
        synchronized (NUMBERS_IN_USE) {
            NUMBERS_IN_USE.clear(number);
        }
    }

    private static int reserveNumber() {
        synchronized (NUMBERS_IN_USE) {
            int free = NUMBERS_IN_USE.nextClearBit(0);
            NUMBERS_IN_USE.set(free);
            return free;
        }
    }
}
