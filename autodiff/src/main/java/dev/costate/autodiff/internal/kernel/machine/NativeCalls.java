package dev.costate.autodiff.internal.kernel.machine;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/**
 * The ways into machine code. They are linked to a small library that we write at run time, as we write the kernels.
 *
 * <p>JNA could link them too, but it takes 120 ms or more to load, which is a third of a first gradient. This takes about 15.
 */
public final class NativeCalls {
    /** How many arrays {@link #run} passes. */
    public static final int DIRECT_ARRAYS = 16;

    private NativeCalls() {}

    /**
     * Links the native methods, and says whether the system allowed that.
     *
     * @param entries where in the code each method starts, by its name
     */
    public static boolean link(SharedObject.Machine machine, byte[] code, Map<String, Integer> entries) {
        Map<String, Integer> symbols = new LinkedHashMap<>();
        String prefix = "Java_" + NativeCalls.class.getName().replace("_", "_1").replace('.', '_') + "_";
        for (Map.Entry<String, Integer> entry : entries.entrySet()) {
            symbols.put(prefix + entry.getKey(), entry.getValue());
        }
        byte[] library = SharedObject.of(machine, code, symbols);
        // A hardened system may forbid running code from its temporary folder and allow it from shared memory.
        return load(library, System.getProperty("java.io.tmpdir")) || load(library, "/dev/shm");
    }

    private static boolean load(byte[] library, String folder) {
        try {
            Path file = Path.of(folder, "costate-" + Long.toHexString(System.nanoTime()) + ".so")
                    .toAbsolutePath();
            SeekableByteChannel channel = createPrivate(file);
            try {
                write(library, channel);
                System.load(file.toString());
                return true;
            } finally {
                Files.deleteIfExists(file);
            }
        } catch (IOException | UnsatisfiedLinkError | RuntimeException refused) {
            return false;
        }
    }

    /** It fails if the name is taken. Files.createTempFile would spend tens of milliseconds on a secure random name. */
    private static SeekableByteChannel createPrivate(Path file) throws IOException {
        return Files.newByteChannel(
                file,
                Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE),
                PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    }

    private static void write(byte[] bytes, SeekableByteChannel channel) throws IOException {
        try (channel) {
            ByteBuffer remaining = ByteBuffer.wrap(bytes);
            while (remaining.hasRemaining()) {
                channel.write(remaining);
            }
        }
    }

    /** One word of the processor's description of itself, as the back end that wrote the library defines them. */
    public static native int processorFeatures(int word);

    /** The address of new pages that can be read and written, or a negative number if there are none. */
    static native long map(long length);

    static native void copy(byte[] bytes, int length, long address);

    /** Makes pages executable and no longer writable. It returns 0 on success. */
    static native int seal(long address, long length);

    static native void unmap(long address, long length);

    /**
     * Holds the first {@code count} arrays in place, and calls the code at {@code base + entry} with a table of their addresses.
     * Passing them one by one spares the call into the JVM that {@link #runOnMany} makes to fetch each.
     *
     * @return false if the JVM could not give the address of an array, in which case nothing has run
     */
    @SuppressWarnings("TooManyParameters")
    static native boolean run(
            long base,
            int entry,
            int active,
            int count,
            double[] a0,
            double[] a1,
            double[] a2,
            double[] a3,
            double[] a4,
            double[] a5,
            double[] a6,
            double[] a7,
            double[] a8,
            double[] a9,
            double[] a10,
            double[] a11,
            double[] a12,
            double[] a13,
            double[] a14,
            double[] a15);

    /** Like {@link #run}, on the first {@code count} of any number of arrays. */
    static native boolean runOnMany(long base, int entry, int active, int count, double[][] arrays);
}
