package dev.costate.formats;

import dev.costate.formats.internal.arrays.DjlArrays;
import dev.costate.formats.internal.arrays.NumpyArrays;
import dev.costate.formats.internal.arrays.RawArray;
import dev.costate.formats.internal.arrays.SafetensorsArrays;
import dev.costate.formats.internal.text.Messages;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * An array from a file of NumPy, safetensors or DJL. It is decoded in Java, so no file reaches native code, which may
 * abort the JVM over a type or a shape that it does not know.
 */
public final class StoredArray {
    /** The kinds of file that hold several arrays. */
    public enum Container {
        /** The arrays come in the order in which they were saved. */
        NPZ,
        /** The order of the arrays means nothing, since writers sort them. */
        SAFETENSORS,
        /** A block's parameters, or a list of arrays, in their order. Names may repeat. */
        DJL;

        /** Tells a file's kind by its first bytes, whatever its name. */
        public static Container of(Path file) {
            return reading(file, in -> {
                byte[] start = in.readNBytes(Long.BYTES + 1);
                // The header's length of 8 bytes could begin with any two letters, but has zeros at its end.
                if (start.length > Long.BYTES && start[Long.BYTES - 1] == 0 && start[Long.BYTES] == '{') {
                    return SAFETENSORS;
                }
                return start.length >= 2 && start[0] == 'P' && start[1] == 'K' ? NPZ : DJL;
            });
        }
    }

    private interface ArrayReader<T> {
        T read(InputStream in) throws IOException;
    }

    private final RawArray raw;

    private StoredArray(RawArray raw) {
        this.raw = raw;
    }

    /** The one array of an .npy file. */
    public static StoredArray readNpy(Path file) {
        return new StoredArray(reading(file, in -> NumpyArrays.read(in, "", file.toString())));
    }

    /** All arrays of a file, in its order, including any that hold no real numbers. */
    public static List<StoredArray> readAll(Path file, Container container) {
        List<RawArray> arrays = reading(file, in -> switch (container) {
            case NPZ -> NumpyArrays.readArchive(file);
            case SAFETENSORS -> SafetensorsArrays.read(in, file.toString());
            case DJL -> DjlArrays.read(in, file.toString());
        });
        return arrays.stream().map(StoredArray::new).toList();
    }

    public String name() {
        return raw.name();
    }

    /** The size of each axis; empty for a single number. */
    public List<Long> shape() {
        return raw.shape();
    }

    /** Whether it holds floats of 16 to 64 bits, integers or booleans, and not text, complex numbers or objects. */
    public boolean holdsRealNumbers() {
        return raw.type() != null;
    }

    /**
     * The numbers with the last axis varying fastest, whatever the file's order of axes and of bytes.
     *
     * @throws FormatException if they are no real numbers, or a double cannot hold one of them exactly
     */
    public double[] values() {
        return raw.values();
    }

    private static <T> T reading(Path file, ArrayReader<T> reader) {
        InputGuard.protect(file);
        try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
            return reader.read(in);
        } catch (IOException cause) {
            var failure = new FormatException(
                    file.toString(),
                    cause instanceof EOFException
                            ? "the file is cut off"
                            : "cannot be read: " + Messages.reason(cause));
            failure.initCause(cause);
            throw failure;
        }
    }
}
