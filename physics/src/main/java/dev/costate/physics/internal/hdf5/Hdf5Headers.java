package dev.costate.physics.internal.hdf5;

import io.jhdf.checksum.ChecksumUtils;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.util.HashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/**
 * Presents the object headers of HDF5 1.12 and later in the form that jHDF accepts.
 *
 * <p>Those releases give types the versions 4 and 5, and chunked layouts the version 5, which jHDF refuses. By the HDF5
 * File Format Specification, section IV.A, all but references and native complex numbers are encoded as in the version
 * before. So a copy of each header gets the lower number and a new checksum. The file itself never changes.
 */
final class Hdf5Headers {
    /**
     * The signature "OHDR" of a header of version 2, the only kind that holds such messages, as a little-endian int.
     */
    private static final int SIGNATURE = 0x5244484F;

    private static final int SIGNATURE_BYTES = 4;
    private static final int CHECKSUM_BYTES = 4;
    private static final int LONGEST_PREFIX = 34;
    private static final int LARGEST_BLOCK = 1 << 24;

    /** These two bits of a header's flags say whether its size takes 1, 2, 4 or 8 bytes. */
    private static final int SIZE_WIDTH = 0x03;

    private static final int HAS_CREATION_ORDER = 0x04;
    private static final int HAS_ATTRIBUTE_LIMITS = 0x10;
    private static final int HAS_TIMES = 0x20;
    private static final int IS_SHARED = 0x02;

    private static final int TYPE = 0x03;
    private static final int LAYOUT = 0x08;
    private static final int ATTRIBUTE = 0x0C;
    private static final int CONTINUATION = 0x10;

    private final FileChannel file;
    /** Where the file's own addresses count from: the end of its user block. */
    private final long base;

    private final Set<Long> visited = new HashSet<>();
    private final NavigableMap<Long, byte[]> copies = new TreeMap<>();

    Hdf5Headers(FileChannel file, long base) {
        this.file = file;
        this.base = base;
    }

    /** Up to this many bytes from a position, as jHDF should see them. */
    ByteBuffer read(long position, int length) throws IOException {
        ByteBuffer bytes = stored(position, Math.max(length, LONGEST_PREFIX));
        if (bytes.limit() >= LONGEST_PREFIX && bytes.getInt(0) == SIGNATURE && bytes.get(SIGNATURE_BYTES) == 2) {
            convertHeader(position, bytes);
        }
        bytes.limit(Math.min(length, bytes.limit()));
        long end = position + bytes.limit();
        Long before = copies.floorKey(position);
        for (Map.Entry<Long, byte[]> copy :
                copies.subMap(before == null ? position : before, end).entrySet()) {
            long from = Math.max(position, copy.getKey());
            long to = Math.min(end, copy.getKey() + copy.getValue().length);
            if (from < to) {
                bytes.put((int) (from - position), copy.getValue(), (int) (from - copy.getKey()), (int) (to - from));
            }
        }
        return bytes;
    }

    private void convertHeader(long position, ByteBuffer prefix) throws IOException {
        int flags = prefix.get(SIGNATURE_BYTES + 1);
        int sizeAt = SIGNATURE_BYTES + 2 + ((flags & HAS_TIMES) != 0 ? 16 : 0);
        sizeAt += (flags & HAS_ATTRIBUTE_LIMITS) != 0 ? 4 : 0;
        int sizeBytes = 1 << (flags & SIZE_WIDTH);
        long size = lowBytes(prefix.getLong(sizeAt), sizeBytes);
        int firstMessage = sizeAt + sizeBytes;
        convertBlock(position, firstMessage + size + CHECKSUM_BYTES, firstMessage, flags);
    }

    /** The stored checksum is tested first, so that the new one never covers up damage. */
    private void convertBlock(long position, long length, int firstMessage, int flags) throws IOException {
        if (length < firstMessage + CHECKSUM_BYTES || length > LARGEST_BLOCK || !visited.add(position)) {
            return;
        }
        ByteBuffer block = stored(position, (int) length);
        int end = (int) length - CHECKSUM_BYTES;
        if (block.limit() < length || block.getInt(end) != checksum(block, end)) {
            throw new IOException("the header at byte " + position + " has the wrong checksum");
        }
        int before = block.getInt(end);
        int headBytes = (flags & HAS_CREATION_ORDER) != 0 ? 6 : 4;
        int at = firstMessage;
        while (at + headBytes <= end) {
            int size = Short.toUnsignedInt(block.getShort(at + 1));
            if ((block.get(at + 3) & IS_SHARED) == 0) {
                ByteBuffer message = block.slice(at + headBytes, size).order(ByteOrder.LITTLE_ENDIAN);
                convertMessage(block.get(at), message, flags);
            }
            at += headBytes + size;
        }
        int after = checksum(block, end);
        if (after != before) {
            copies.put(position, head(block.putInt(end, after), block.limit()));
        }
    }

    private void convertMessage(int kind, ByteBuffer message, int flags) throws IOException {
        if (kind == TYPE) {
            Hdf5Types.lowerVersions(message);
        } else if (kind == LAYOUT && message.get(0) == 5) {
            message.put(0, (byte) 4);
        } else if (kind == ATTRIBUTE && message.get(0) == 3 && message.get(1) == 0) {
            int nameBytes = Short.toUnsignedInt(message.getShort(2));
            Hdf5Types.lowerVersions(message.position(9 + nameBytes));
        } else if (kind == CONTINUATION && message.limit() == 2 * Long.BYTES) {
            convertBlock(base + message.getLong(0), message.getLong(Long.BYTES), SIGNATURE_BYTES, flags);
        }
    }

    private static long lowBytes(long value, int count) {
        return value & (-1L >>> (Long.SIZE - Byte.SIZE * count));
    }

    private static int checksum(ByteBuffer block, int end) {
        return ChecksumUtils.checksum(head(block, end));
    }

    private static byte[] head(ByteBuffer block, int length) {
        byte[] bytes = new byte[length];
        block.get(0, bytes);
        return bytes;
    }

    private ByteBuffer stored(long position, int length) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
        int count = 0;
        while (bytes.hasRemaining() && count >= 0) {
            count = file.read(bytes, position + bytes.position());
        }
        return bytes.flip();
    }
}
