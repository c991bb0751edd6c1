package dev.costate.formats;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;

/**
 * The framing of a binary file from which a long job resumes. The file is big-endian, and begins with magic bytes and then the
 * version as an int. What follows has one of two layouts.
 *
 * <ul>
 *   <li>A snapshot is replaced whole or not at all. It holds the content, and then the CRC-32 of all before it as an int. Choose
 *       it for a state that changes.
 *   <li>A log grows at its end. It holds a key, as {@link DataOutputStream#writeUTF} has it, and then the entries. Each is its
 *       length as an int, its bytes, and their CRC-32 as a long. Choose it for results that only add up.
 * </ul>
 */
public final class CheckpointFormat {
    /** Reads the content of a snapshot that has passed its checks. */
    @FunctionalInterface
    public interface Decoder<T> {
        /** The version is that of the file, which may be older than the format's. */
        T decode(DataInputStream content, int version) throws IOException;
    }

    private static final int ENTRY_OVERHEAD = Integer.BYTES + Long.BYTES;

    private final String name;
    private final byte[] magic;
    private final int version;

    private CheckpointFormat(String name, byte[] magic, int version) {
        this.name = name;
        this.magic = magic;
        this.version = version;
    }

    /**
     * A format that writes this version.
     *
     * @param name what messages call such a file, as in "this is not a batch checkpoint"
     */
    public static CheckpointFormat of(String name, byte[] magic, int version) {
        return new CheckpointFormat(name, magic.clone(), version);
    }

    /** Writes a snapshot by {@link OutputFiles#writeBytes}, so a failure leaves the earlier one as it was. */
    public void write(Path file, OutputFiles.Content<DataOutputStream> content) {
        OutputFiles.writeBytes(file, sink -> {
            var checked = new CheckedOutputStream(sink, new CRC32());
            var out = new DataOutputStream(checked);
            writeHeader(out);
            content.writeTo(out);
            out.writeInt((int) checked.getChecksum().getValue());
        });
    }

    /**
     * Reads a snapshot of this version or an earlier one.
     *
     * @throws FormatException if the file is missing, of another kind, of a later version or damaged
     */
    public <T> T read(Path file, Decoder<T> decoder) throws IOException {
        String place = file.toString();
        if (!Files.isRegularFile(file)) {
            throw new FormatException(place, "there is no checkpoint to resume from");
        }
        byte[] bytes = Files.readAllBytes(file);
        int start = headerLength();
        int end = bytes.length - Integer.BYTES;
        if (end < start || !Arrays.equals(bytes, 0, magic.length, magic, 0, magic.length)) {
            throw new FormatException(place, "this is not a " + name);
        }
        ByteBuffer buffer = ByteBuffer.wrap(bytes);
        int found = buffer.getInt(magic.length);
        if (found > version) {
            throw new FormatException(
                    place,
                    "this checkpoint has format " + found + ", but this release of Costate reads format " + version
                            + "; it needs a newer release");
        }
        if (buffer.getInt(end) != (int) checksum(bytes, end)) {
            throw new FormatException(place, "the checkpoint is damaged or cut short");
        }
        return decoder.decode(new DataInputStream(new ByteArrayInputStream(bytes, start, end - start)), found);
    }

    /**
     * Opens or creates a log, and hands over the entries that it holds, in order. An entry that is damaged or cut short is
     * dropped, with all after it. A log that has another key is started afresh.
     *
     * @param key names the work that the entries belong to
     * @throws FormatException if the file is of another kind or version, in which case it is left alone
     */
    public Log openLog(Path file, String key, Consumer<byte[]> entries) throws IOException {
        var headerBytes = new ByteArrayOutputStream();
        var out = new DataOutputStream(headerBytes);
        writeHeader(out);
        out.writeUTF(key);
        byte[] header = headerBytes.toByteArray();

        var access = new RandomAccessFile(file.toFile(), "rw");
        try {
            if (!holdsHeader(file, access, header)) {
                access.setLength(0);
                access.write(header);
            }
            long end = readEntries(access, entries);
            access.setLength(end);
            access.seek(end);
            return new Log(access);
        } catch (IOException | RuntimeException failure) {
            access.close();
            throw failure;
        }
    }

    /** Whether the file begins with the whole of a log's header. One that ends within the header is a log that was cut short. */
    private boolean holdsHeader(Path file, RandomAccessFile access, byte[] header) throws IOException {
        byte[] found = new byte[(int) Math.min(access.length(), header.length)];
        access.readFully(found);
        int beforeKey = Math.min(found.length, headerLength());
        if (!Arrays.equals(found, 0, beforeKey, header, 0, beforeKey)) {
            throw new FormatException(
                    file.toString(), "this is not a " + name + " of format " + version + "; move it away");
        }
        return Arrays.equals(found, header);
    }

    /** Reads from the present position, and returns where the sound entries end. */
    private static long readEntries(RandomAccessFile access, Consumer<byte[]> entries) throws IOException {
        long end = access.getFilePointer();
        while (access.length() - end >= ENTRY_OVERHEAD) {
            int length = access.readInt();
            if (length < 0 || length > access.length() - end - ENTRY_OVERHEAD) {
                break;
            }
            byte[] entry = new byte[length];
            access.readFully(entry);
            if (access.readLong() != checksum(entry, length)) {
                break;
            }
            entries.accept(entry);
            end = access.getFilePointer();
        }
        return end;
    }

    private void writeHeader(DataOutputStream out) throws IOException {
        out.write(magic);
        out.writeInt(version);
    }

    private int headerLength() {
        return magic.length + Integer.BYTES;
    }

    private static long checksum(byte[] bytes, int length) {
        var crc = new CRC32();
        crc.update(bytes, 0, length);
        return crc.getValue();
    }

    /** A log that is open for more entries. */
    public static final class Log implements Closeable {
        private final RandomAccessFile access;

        private Log(RandomAccessFile access) {
            this.access = access;
        }

        /** Adds an entry at the end, without buffering it. */
        public void append(byte[] entry) throws IOException {
            access.write(ByteBuffer.allocate(entry.length + ENTRY_OVERHEAD)
                    .putInt(entry.length)
                    .put(entry)
                    .putLong(checksum(entry, entry.length))
                    .array());
        }

        @Override
        public void close() throws IOException {
            access.close();
        }
    }
}
