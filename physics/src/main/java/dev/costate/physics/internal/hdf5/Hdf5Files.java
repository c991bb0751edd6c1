package dev.costate.physics.internal.hdf5;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.costate.formats.FormatException;
import dev.costate.formats.InputGuard;
import io.jhdf.HdfFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The HDF5 files that one reader has open: its own, and those that links lead to. It says why one cannot be read. */
final class Hdf5Files implements AutoCloseable {
    private static final byte[] SIGNATURE = {(byte) 0x89, 'H', 'D', 'F'};
    /** The signature follows a user block, whose size is this or a higher power of two. */
    private static final int SMALLEST_USER_BLOCK = 512;
    /** jHDF wants a name beside a channel, but only for its log. */
    private static final URI NAME = URI.create("file:/hdf5");

    private final String expected;
    private final Map<Path, HdfFile> roots = new HashMap<>();
    private final List<FileChannel> channels = new ArrayList<>();

    Hdf5Files(String expected) {
        this.expected = expected;
    }

    /** The position of the signature, or -1 if this is no HDF5 file. */
    static long base(Path file) {
        if (!Files.isRegularFile(file)) {
            return -1;
        }
        try (FileChannel channel = FileChannel.open(file)) {
            long at = 0;
            while (at < channel.size()) {
                ByteBuffer found = ByteBuffer.allocate(SIGNATURE.length);
                if (channel.read(found, at) == SIGNATURE.length && Arrays.equals(found.array(), SIGNATURE)) {
                    return at;
                }
                at = Math.max(SMALLEST_USER_BLOCK, 2 * at);
            }
            return -1;
        } catch (IOException failure) {
            throw unreadable(file, failure);
        }
    }

    HdfFile root(Path file) {
        return roots.computeIfAbsent(file, this::open);
    }

    /** The error for a failure within jHDF, whose innermost message is the one that names the cause. */
    FormatException explain(Path file, Throwable failure) {
        Throwable innermost = failure;
        while (innermost.getCause() != null) {
            innermost = innermost.getCause();
        }
        String cause = innermost.getMessage() == null ? innermost.getClass().getSimpleName() : innermost.getMessage();
        FormatException error = found(file, "an HDF5 file " + diagnosis(cause));
        error.initCause(failure);
        return error;
    }

    @Override
    public void close() {
        try {
            for (FileChannel channel : channels) {
                channel.close();
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private HdfFile open(Path file) {
        long base = base(file);
        try {
            if (base < 0) {
                throw found(file, describeOtherFile(file));
            }
            InputGuard.protect(file);
            FileChannel channel = FileChannel.open(file);
            channels.add(channel);
            var root = new HdfFile(new Hdf5Channel(channel, base), NAME);
            long needed = root.getHdfBackingStorage().getSuperblock().getEndOfFileAddress();
            if (channel.size() < needed) {
                throw found(
                        file,
                        "an HDF5 file that is cut off: it has " + channel.size() + " of its " + needed + " bytes");
            }
            return root;
        } catch (IOException failure) {
            throw unreadable(file, failure);
        }
    }

    private static String describeOtherFile(Path file) throws IOException {
        if (!Files.isRegularFile(file)) {
            return "no such file";
        }
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(40), ISO_8859_1).startsWith("version https://git-lfs")
                    ? "a Git LFS pointer; fetch the file itself with git lfs pull"
                    : "a file that is not HDF5";
        }
    }

    private static String diagnosis(String cause) {
        if (cause.contains("datatype version") || cause.contains("data class")) {
            return "with a type that cannot be read, such as a native complex number or a reference (" + cause
                    + "); store the values as plain numbers";
        }
        if (cause.contains("filter is not available")) {
            return "whose compression cannot be read (" + filter(cause) + "); store it with gzip, lzf or none";
        }
        if (cause.contains("Virtual storage") || cause.contains("External Data Files")) {
            return "with a virtual or external dataset, which cannot be read; copy the values into an ordinary one";
        }
        if (cause.contains("point data type")) {
            return "with numbers of a size that cannot be read, such as long doubles; store them in 64 bits";
        }
        if (cause.toLowerCase(Locale.ROOT).contains("checksum")) {
            return "that is cut off or damaged (" + cause + ")";
        }
        return "that is cut off or damaged, or has a feature that cannot be read (" + cause + ")";
    }

    /** Newer files give the library's own filters only by number. */
    private static String filter(String cause) {
        return switch (cause.substring(cause.lastIndexOf('=') + 1)) {
            case "4" -> "szip";
            case "5" -> "nbit";
            case "6" -> "scaleoffset";
            default -> cause;
        };
    }

    private FormatException found(Path file, String what) {
        return new FormatException(file.toString(), "expected " + expected + ", but found " + what);
    }

    private static UncheckedIOException unreadable(Path file, IOException failure) {
        return new UncheckedIOException(file + ": cannot read the file: " + failure.getMessage(), failure);
    }
}
